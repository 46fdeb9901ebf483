export interface CleanReply {
  readonly text: string;
  /** What the model said around its text, such as a preamble or its thinking. Empty if nothing. */
  readonly aside: string;
}

export interface ReplyFacts {
  /** A reply that was cut short may lack its closing tag or fence. */
  readonly partial?: boolean;
  /** The output that the reply would replace. If that is a code block, a fenced reply means its fence. */
  readonly current?: string;
}

const THINKING = /^\s*<(think(?:ing)?)>(.*?)<\/\1>/s;
const WRAPPER = /^\s*<(output|current_text(?:_\d+)?)\s*>/i;
const FENCE = /^ {0,3}(`{3,}|~{3,})\s*([^`]*)$/;
const PROSE = /^(|markdown|md|text|txt|plaintext)$/i;

/** Takes off the wrapping that models add despite being asked not to. Every word ends up in `text` or `aside`. */
export function cleanReply(reply: string, { partial = false, current = '' }: ReplyFacts = {}): CleanReply {
  let text = reply.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
  const [thinking = '', , thoughts = ''] = THINKING.exec(text) ?? [];
  const mayUnfence = !FENCE.test(current.split('\n', 1)[0]!);
  const unfenced = (body: string): string =>
    trimLines((mayUnfence ? unfence(trimLines(body), partial) : undefined) ?? body);

  text = unfenced(text.slice(thinking.length));
  const [before, inside, after] = untag(text, partial) ?? ['', text, ''];
  const aside = [thoughts, before, after].map((words) => words.trim()).filter(Boolean);
  return { text: inside === text ? text : unfenced(inside), aside: aside.join('\n\n') };
}

/** The first line keeps its indent, which means something in Markdown. */
function trimLines(text: string): string {
  return text.replace(/^\s*\n/, '').trimEnd();
}

/** What lies before, inside and after the tags that wrap a reply. */
function untag(text: string, partial: boolean): [string, string, string] | undefined {
  const [opener, tag] = WRAPPER.exec(text) ?? [];
  if (opener) {
    const rest = text.slice(opener.length).replace(/^ +/, '');
    const closers = [...rest.matchAll(new RegExp(`</${tag}\\s*>`, 'gi'))];
    const closer = closers.at(-1);
    if (!closer) return partial ? ['', rest, ''] : undefined;
    // Two blocks are alternatives, or text about tags. Either way the writer should see them.
    if (rest.toLowerCase().includes(opener.trim().toLowerCase()) && closers.length > 1) return undefined;
    const after = rest.slice(closer.index + closer[0].length);
    return /^[ \t]*(\n|$)/.test(after) ? ['', rest.slice(0, closer.index), after] : undefined;
  }

  // After a preamble, only a pair of tags on lines of their own, with no code before them, is taken for a wrapper.
  const [before = '', inside, after = '', ...more] = text.split(/^<\/?output>[ \t]*$/im);
  const paired = /^<output>[ \t]*$.*^<\/output>[ \t]*$/ims.test(text) && more.length === 0;
  return inside !== undefined && paired && !/```|~~~/.test(before) ? [before, inside, after] : undefined;
}

/** The inside of a reply that is one fenced block of prose. */
function unfence(text: string, partial: boolean): string | undefined {
  const [first = '', ...lines] = text.split('\n');
  const [, fence, language = ''] = FENCE.exec(first) ?? [];
  if (!fence || !PROSE.test(language.trim())) return undefined;

  // Models nest a code block in a fence of the same length, so a fence that names a language opens one.
  let depth = 1;
  for (const [at, line] of lines.entries()) {
    const [, marks, info] = FENCE.exec(line) ?? [];
    if (!marks?.startsWith(fence)) continue;
    depth += info ? 1 : -1;
    if (depth === 0) return at === lines.length - 1 ? lines.slice(0, -1).join('\n') : undefined;
  }
  return partial ? lines.join('\n') : undefined;
}
