import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { Grove } from '../../src/index.js';
import { Scene } from '../faults/scene.js';
import { bare, checkout } from './system-git.js';
import { cloned, filesIn } from './writers.js';

test('a clone that is killed after it has kept a part is finished by a clone or a sync, with the same ids', async () => {
  const remote = bare();
  const gita = checkout(remote);
  for (const seed of 'abc') {
    const noise = createHash('shake256', { outputLength: 3e6 }).update(seed).digest();
    gita.publish(`Add ${seed}`, { 'a.md': `${seed}\n`, 'photo.png': noise });
  }
  const whole = await cloned(remote);
  const scene = new Scene();
  const { writer } = scene;
  writer.write({ '.DS_Store': '' });
  const rewind = scene.keep();
  const { steps } = await scene.killAfter(['clone', remote, '.'], {});
  const batches = steps.flatMap((name, at) => (name.includes('batch_write') ? at + 1 : []));
  rewind();
  await scene.interfere(['clone', remote, '.'], batches[1]);
  const grove = await Grove.open(writer.folder, writer.options);
  const kept = await grove.project.read(({ history }) => [history.graph.everything, history.branches.all()]);
  expect(kept).toEqual([[1], []]);

  const backToKill = scene.keep();
  for (const finish of [() => grove.sync({ push: false }), () => Grove.clone(remote, writer.folder)]) {
    backToKill();
    await finish();
    expect([await grove.changes(), (await grove.verify()).problems]).toEqual([await whole.api.changes(), []]);
    expect(filesIn(writer.folder)['a.md']).toBe('c\n');
  }
});
