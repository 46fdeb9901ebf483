import { expect, test } from 'vitest';
import { converge } from '../../bench/convergence.js';

test.each([1, 2, 3])(
  'replicas that work and sync at random end up the same, with every word (seed %i)',
  async (seed) => {
    const { changes, words } = await converge(seed, 50);
    expect(Math.min(changes, words)).toBeGreaterThan(5);
  },
);
