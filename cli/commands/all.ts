import type { Command } from '../command.js';
import { branch, merge, redo, resolve, switchTo, undo } from './branch.js';
import { comments } from './comments.js';
import { completion } from './completion.js';
import { config } from './config.js';
import { diff, log, restore, show } from './dig.js';
import { hook } from './hook.js';
import { importWord } from './import.js';
import { mergeFile } from './merge-file.js';
import { blame, grep } from './mining.js';
import { model } from './model.js';
import { outline } from './outline.js';
import { running } from './running.js';
import { share } from './share.js';
import { untrack } from './untrack.js';
import { verdicts } from './verdicts.js';
import { verify } from './verify.js';
import { write } from './write.js';

export const GROUPS: readonly { readonly title: string; readonly commands: readonly Command[] }[] = [
  { title: 'Write', commands: [...write, ...outline, untrack] },
  { title: 'Dig', commands: [log, show, diff, ...verdicts, restore, grep, blame] },
  { title: 'Comment and keep', commands: comments },
  { title: 'Branch', commands: [branch, switchTo, merge, resolve, undo, redo, mergeFile] },
  { title: 'Share', commands: [...share, importWord] },
  { title: 'Work with a model', commands: model },
  { title: 'Keep running', commands: [...running, hook] },
  { title: 'Set up and check', commands: [config, completion, verify] },
];

export const COMMANDS: readonly Command[] = GROUPS.flatMap(({ commands }) => commands);
