import type { Command } from '../command.js';

export const running: readonly Command[] = [];
