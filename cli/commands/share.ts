import type { Command } from '../command.js';

export const share: readonly Command[] = [];
