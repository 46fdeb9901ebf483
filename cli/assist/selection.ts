/** Lets a writer go over the sources for a prompt: the model's suggestions one by one, or every file in an editor. */
import type { Context, Selection, SuggestOptions } from '../../src/api/assist.js';
import type { Suggestion } from '../../src/assist/suggestions.js';
import { GroveError } from '../../src/errors.js';
import type { Grove } from '../../src/grove.js';
import { oneLine, style } from '../terminal/style.js';
import type { Terminal } from '../terminal/terminal.js';

type Verb = keyof Selection | 'auto';

const GUIDE = `#
#   with     its output and its notes go in
#   without  it stays out
#   auto     its output goes in if it is embedded or a neighbour
#
# Change the first word of a line, then save and close.`;

export function suggested(grove: Grove, file: string, options: SuggestOptions, out: Terminal): Promise<Suggestion[]> {
  out.progress({ phase: 'The model is looking through the project', done: 0 });
  return grove.suggest(file, options);
}

/** What matters most comes first: the suggestions, the choices already made, and then what is in the prompt. */
function listing({ path, parts, selection }: Context, suggestions: readonly Suggestion[], files: string[]): string {
  const reasons = new Map(suggestions.map((one) => [one.path, one.reason]));
  const inPrompt = parts.filter((part) => !part.id && part.path !== path).map((part) => part.path);
  const rest = files.filter((file) => file !== path);
  const paths = new Set([...reasons.keys(), ...selection.with, ...selection.without, ...inPrompt, ...rest]);
  const lines = [...paths].flatMap((file) => {
    const isChosen = selection.with.includes(file) || reasons.has(file);
    const verb: Verb = selection.without.includes(file) ? 'without' : isChosen ? 'with' : 'auto';
    const line = `${verb.padEnd(8)} ${file}`;
    if (reasons.has(file)) return [`# suggested: ${oneLine(reasons.get(file)!)}`, line, ''];
    return files.includes(file) ? [line] : [];
  });
  return [`# The sources for ${oneLine(path)}`, GUIDE, '', ...lines, ''].join('\n');
}

/** A path by itself means `with`. */
function readListing(text: string, files: readonly string[]): Selection {
  const chosen: Record<Verb, string[]> = { with: [], without: [], auto: [] };
  for (const [at, typed] of text.split(/\r?\n/).entries()) {
    const line = typed.trim().normalize('NFC');
    if (!line || line.startsWith('#')) continue;
    const [, verb = 'with', path = ''] = /^(?:(with|without|auto)\s+)?(?:\.\/)?(.*)$/.exec(line) ?? [];
    if (!files.includes(path)) {
      throw new GroveError('not-found', `Line ${at + 1}, "${line}", names no Markdown file of the project.`, {
        hint: 'A line is with, without or auto, and then a path.',
      });
    }
    chosen[verb as Verb].push(path);
  }
  return { with: chosen.with, without: chosen.without };
}

async function edited(
  grove: Grove,
  context: Context,
  suggestions: readonly Suggestion[],
  out: Terminal,
): Promise<Selection> {
  const files = await markdownFiles(grove);
  for (let text = listing(context, suggestions, files); ; ) {
    text = await out.edit(text, 'sources.txt');
    try {
      return readListing(text, files);
    } catch (error) {
      if (!out.interactive) throw error;
      out.note((error as Error).message);
      if ((await out.choose({ e: 'edit again', k: 'keep the selection as it was' })) !== 'e') return context.selection;
    }
  }
}

/** From the tree, which unlike the list of saved files has the new ones too. */
async function markdownFiles(grove: Grove): Promise<string[]> {
  const nodes = await grove.tree();
  for (const node of nodes) nodes.push(...node.embeds);
  return [...new Set(nodes.filter(({ flags }) => !flags.includes('missing')).map(({ path }) => path))].sort();
}

/** With nobody to ask, every suggestion is taken, unless the writer has left that file out. */
async function picked(selection: Selection, suggestions: readonly Suggestion[], out: Terminal): Promise<Selection> {
  const taken: string[] = [];
  let takeAll = !out.interactive;
  for (const { path, reason } of suggestions) {
    const settled =
      (selection.with.includes(path) && 'already selected') || (selection.without.includes(path) && 'left out by you');
    out.note(
      `${style.bold(out.path(path))}${settled ? style.dim(` (${settled})`) : ''}: ${reason}`,
      style.cyan('suggested: '),
    );
    if (settled) continue;
    const key = takeAll
      ? 'y'
      : await out.choose({ y: 'use it', n: 'leave it', a: 'use all the rest', q: 'use no more' });
    if (key === undefined || key === 'q') break;
    takeAll ||= key === 'a';
    if (key !== 'n') taken.push(path);
  }
  return { ...selection, with: [...selection.with, ...taken] };
}

export function reviewSelection(
  grove: Grove,
  context: Context,
  { suggestions, edit }: { readonly suggestions?: readonly Suggestion[]; readonly edit?: boolean },
  out: Terminal,
): Promise<Selection> {
  if (suggestions?.length === 0) out.note('The model suggests no further sources.');
  return edit ? edited(grove, context, suggestions ?? [], out) : picked(context.selection, suggestions ?? [], out);
}
