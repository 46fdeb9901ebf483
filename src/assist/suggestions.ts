import { Sections } from './sections.js';
import { estimateTokens, opening } from './tokens.js';

/** A document that a model proposes as a source. */
export interface Suggestion {
  readonly path: string;
  readonly reason: string;
}

/** A document as the model sees it while it chooses sources. */
export interface FileSummary {
  readonly path: string;
  readonly embeds: readonly string[];
  /** Its output, then its notes. */
  readonly output: string;
  readonly notes: string;
}

const SHORTEST_OPENING_TOKENS = 10;
const LONGEST_OPENING_TOKENS = 300;

/** Asks which of `others` would help with `target`. Every one is listed, with as much of its text as the budget allows. */
export function suggestionPrompt(
  target: FileSummary,
  others: readonly FileSummary[],
  instruction: string,
  budget: number,
): string {
  const sections = new Sections([instruction, ...[target, ...others].flatMap(({ output, notes }) => [output, notes])]);
  const show = ({ path, embeds, output, notes }: FileSummary, tokens: number): string => {
    const share = output && notes ? tokens / 2 : tokens;
    const body = [opening(output, share).trimEnd(), notes && sections.wrap('notes', opening(notes, share))];
    return sections.wrap('document', body.filter(Boolean).join('\n'), { file: path, embeds: embeds.join(', ') });
  };
  const write = (tokens: number): string =>
    [
      `A writer is about to work on one passage of a longer piece. Choose the documents to read for it.${sections.caution}`,
      'The documents of the project, each by its opening:',
      ...others.map((other) => show(other, tokens)),
      'The passage:',
      show(target, budget / 5),
      ...(instruction ? ['What the writer wants done to it:', sections.wrap('instruction', instruction)] : []),
      'Choose only documents that would make the passage better, the most useful first. Reply with a JSON array and ' +
        'nothing else, as in [{"path": "file.md", "reason": "one short sentence"}]. Reply [] if none would help.\n',
    ].join('\n\n');

  const each = (budget - estimateTokens(write(0))) / others.length;
  return write(Math.min(LONGEST_OPENING_TOKENS, Math.max(SHORTEST_OPENING_TOKENS, each - 1)));
}

/**
 * Reads the JSON that was asked for, or failing that a list with a path on each line.
 * Only paths in `known` count. Gives `undefined` for a reply that is neither.
 */
export function parseSuggestions(reply: string, known: readonly string[]): Suggestion[] | undefined {
  const listed = fromJson(reply) ?? fromLines(reply, known);
  if (!listed) return undefined;
  const found = new Map<string, Suggestion>();
  for (const { path: named, reason } of listed) {
    const path = named.trim().replace(/^\.\//, '').normalize('NFC');
    if (known.includes(path) && !found.has(path)) found.set(path, { path, reason: reason.replace(/\s+/g, ' ').trim() });
  }
  return [...found.values()];
}

/** Takes each flat object by itself, so that prose, a fence, a wrapper or a cut-off end does no harm. */
function fromJson(reply: string): Suggestion[] | undefined {
  const objects = Array.from(reply.matchAll(/\{(?:[^{}"]|"(?:[^"\\]|\\.)*")*\}/g), ([json]) => {
    try {
      const { path, file = path, why = '', reason = why } = JSON.parse(json);
      return typeof file === 'string' ? [{ path: file, reason: String(reason ?? '') }] : [];
    } catch {
      return [];
    }
  }).flat();
  return objects.length || /\[\s*\]\s*\}?\s*$/.test(reply) ? objects : undefined;
}

function fromLines(reply: string, known: readonly string[]): Suggestion[] | undefined {
  const longestFirst = known.toSorted((a, b) => b.length - a.length);
  const listed = reply.split('\n').flatMap((line) => {
    const item = line.replace(/^\s*(?:[-*•]|\d+[.)])\s+/, '').replace(/^[\s[*`"']*(\.\/)?/, '');
    const path = longestFirst.find((name) => item.startsWith(name) && !/^[\w/]/.test(item.slice(name.length)));
    return path ? [{ path, reason: item.slice(path.length).replace(/^[\s*`"'\]:,|–—-]+/, '') }] : [];
  });
  return listed.length ? listed : undefined;
}
