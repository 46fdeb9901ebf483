/** Writes blocks as a Markdown file that parses back to the same blocks. */
import { type Embed, labelled, writeEmbed } from './embed.js';
import { fits, PAD, unpad } from './padding.js';
import { isSelfContained } from './pairs.js';
import { embedsIn, joinParts, type Part, parse, type Tags } from './parse.js';

export interface Layout {
  readonly head: readonly Part[];
  readonly output?: { readonly tags: Tags; readonly text: string };
  readonly input: readonly Part[];
  readonly attempts?: string;
}

type NeedsLabel = (body: string) => boolean;

function writeOutput([open, close]: Tags, output: string): string {
  const text = output.slice(0, -1);
  const opener = open.trimEnd();
  const closer = close.trimStart();
  const [before, after] = [open.slice(opener.length), close.slice(0, -closer.length)];
  if (!text) return after ? opener + PAD + closer : open + close;
  // Tags that were typed around nothing say nothing of how the writer pads a text.
  const wasEmpty = after === '' && before.includes('\n');
  return !wasEmpty && fits(text, before, after) ? open + text + close : opener + PAD + text + PAD + closer;
}

function embedWriter(needsLabel: NeedsLabel): (embed: Embed) => string {
  return (embed) => (needsLabel(embed.body) ? labelled(embed.tag, 'embed', embed.body) : writeEmbed(embed, embed.body));
}

function write({ head, output, input, attempts }: Layout, needsLabel: NeedsLabel): string {
  const above = joinParts(head, embedWriter(needsLabel));
  if (!output) return above;
  const block = needsLabel(output.text)
    ? labelled('<output>', 'output', output.text)
    : writeOutput(output.tags, output.text);
  const below = joinParts(input, embedWriter(needsLabel));
  if (attempts === undefined) return above + block + below;
  const view = `<attempts>${attempts}</attempts>`;
  return above + block + below + (below.endsWith('\n') ? `\n${view}\n` : `\n\n${view}`);
}

function readsBack(text: string, layout: Layout): boolean {
  const parsed = parse(text);
  const [wanted, found] = [embedsIn(layout.head, layout.input), embedsIn(parsed.head, parsed.input)];
  return (
    parsed.output?.text === layout.output?.text &&
    unpad(parsed.attempts ?? '').text === unpad(layout.attempts ?? '').text &&
    !parsed.fault &&
    found.length === wanted.length &&
    found.every((embed, index) => embed.body === wanted[index]!.body)
  );
}

/**
 * Text is never escaped. Where an output or a body would be misread between plain tags, its tags get a label,
 * as a code fence gets longer: `<output end="1">` … `</output-1>`.
 */
export function render(layout: Layout): string {
  const plain = write(layout, () => false);
  if (readsBack(plain, layout)) return plain;
  const careful = write(layout, (body) => !isSelfContained(body));
  return readsBack(careful, layout) ? careful : write(layout, (body) => body !== '');
}
