import type { Command } from '../command.js';

export const model: readonly Command[] = [];
