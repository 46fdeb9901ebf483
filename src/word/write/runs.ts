/** What is inside a paragraph, as XML. */
import { decoded } from '../../document/percent.js';
import { isDisplayed, type Look, type Run, type Tracked } from '../manuscript.js';
import type { Images } from './images.js';
import { element, escapeXml, group, property, type Relationships } from './xml.js';

/** The comments whose passages start or end with a run, by their ids in the file. */
export interface CommentEnds {
  readonly starts: ReadonlyMap<Run, readonly number[]>;
  readonly ends: ReadonlyMap<Run, readonly number[]>;
}

/** What the parts of one file have in common. */
export interface Shared {
  readonly images: Images;
  readonly equations: ReadonlyMap<Run, string | undefined>;
  /** The bookmark of each anchor that a link leads to. An anchor leaves `unwritten` when that is written. */
  readonly anchors: { readonly bookmarks: ReadonlyMap<string, string>; readonly unwritten: Set<string> };
  /** The footnotes that are cited more than once. */
  readonly repeated: ReadonlySet<number>;
  readonly comments?: CommentEnds;
  /** For a bookmark or a tracked change. */
  newId(): number;
  /** The mark of a tracked change, around `content` if there is any. */
  track(tracked: Tracked | undefined, content?: string): string;
}

const RIGHT_TO_LEFT = '\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc';
const TEXT_PARTS = new RegExp(`([${RIGHT_TO_LEFT}](?:[^A-Za-z\\n\\t]*[${RIGHT_TO_LEFT}])?)`);
export const STARTS_RIGHT_TO_LEFT = new RegExp(`^[^A-Za-z\u00c0-\u058f\u0900-\u1fff\u3040-\ud7ff]*?[${RIGHT_TO_LEFT}]`);

export const anchorOf = ({ link }: Look): string | undefined =>
  link?.startsWith('#') ? decoded(link.slice(1)) : undefined;

const noteBookmark = (note: number): string => `_RefNote${note + 1}`;

function runProperties(look: Look, style: string | undefined, isRightToLeft = false): string {
  const properties =
    property('w:rStyle', style) +
    (look.bold ? '<w:b/><w:bCs/>' : '') +
    (look.italic ? '<w:i/><w:iCs/>' : '') +
    (look.strike ? '<w:strike/>' : '') +
    property('w:highlight', look.highlight && 'yellow') +
    property('w:u', look.underline && 'single') +
    property('w:vertAlign', look.script) +
    (isRightToLeft ? '<w:rtl/>' : '');
  return group('w:rPr', properties);
}

export function textRuns(text: string, look: Look = {}, style?: string, tracked?: Tracked): string {
  const tag = tracked === 'deleted' ? 'w:delText' : 'w:t';
  const contentOf = (words: string): string =>
    escapeXml(words).replace(/[^\n\t]+|[\n\t]/g, (found) =>
      found === '\n' ? '<w:br/>' : found === '\t' ? '<w:tab/>' : `<${tag} xml:space="preserve">${found}</${tag}>`,
    );
  return text
    .split(TEXT_PARTS)
    .map((words, at) => words && `<w:r>${runProperties(look, style, at % 2 === 1)}${contentOf(words)}</w:r>`)
    .join('');
}

export function field(instruction: string, shown: string, style?: string, tracked?: Tracked): string {
  const run = (content: string): string => `<w:r>${runProperties({}, style)}${content}</w:r>`;
  const mark = (type: string): string => run(`<w:fldChar w:fldCharType="${type}"/>`);
  const code = element(
    tracked === 'deleted' ? 'w:delInstrText' : 'w:instrText',
    { 'xml:space': 'preserve' },
    ` ${instruction} `,
  );
  return mark('begin') + run(code) + mark('separate') + textRuns(shown, {}, style, tracked) + mark('end');
}

export function bookmark(id: number, name: string): [start: string, end: string] {
  return [element('w:bookmarkStart', { 'w:id': id, 'w:name': name }), element('w:bookmarkEnd', { 'w:id': id })];
}

export class RunWriter {
  constructor(
    private readonly shared: Shared,
    private readonly relationships: Relationships,
  ) {}

  /** `room` is the width of the paragraph. */
  xml(runs: readonly Run[], room: number): string {
    const { starts, ends } = this.shared.comments ?? {};
    const isDisplay = isDisplayed(runs);
    let [xml, linked] = ['', ''];
    for (let at = 0; at < runs.length; at++) {
      const first = runs[at]!;
      let text = first.kind === 'text' ? first.text : '';
      for (let next = runs[at + 1]; first.kind === 'text' && next?.kind === 'text'; next = runs[++at + 1]) {
        if (next.look !== first.look || next.tracked !== first.tracked || starts?.has(next) || ends?.has(runs[at]!))
          break;
        text += next.text;
      }
      for (const id of starts?.get(first) ?? []) linked += `<w:commentRangeStart w:id="${id}"/>`;
      linked += this.run(first.kind === 'text' ? { ...first, text } : first, room, isDisplay);
      for (const id of ends?.get(runs[at]!) ?? []) {
        linked += `<w:commentRangeEnd w:id="${id}"/><w:r>${runProperties({}, 'CommentReference')}<w:commentReference w:id="${id}"/></w:r>`;
      }
      if (first.look.link !== undefined && runs[at + 1]?.look.link === first.look.link) continue;
      xml += this.isLink(first.look) ? this.link(first.look, linked) : linked;
      linked = '';
    }
    return xml;
  }

  private isLink(look: Look): boolean {
    const anchor = anchorOf(look);
    return anchor === undefined ? look.link !== undefined : this.shared.anchors.bookmarks.has(anchor);
  }

  private link(look: Look, content: string): string {
    const anchor = anchorOf(look);
    if (anchor !== undefined)
      return element('w:hyperlink', { 'w:anchor': this.shared.anchors.bookmarks.get(anchor) }, content);
    // Word refuses the whole file over one address that it cannot read.
    if (!URL.canParse(look.link!)) return content;
    const address = look.link!.toWellFormed().replace(/[^!#-;=?-[\]_a-z~]+|%(?![\da-f]{2})/gi, encodeURIComponent);
    return element('w:hyperlink', { 'r:id': this.relationships.add('hyperlink', address) }, content);
  }

  private run(run: Run, room: number, isDisplay: boolean): string {
    const { shared } = this;
    const { look, tracked } = run;
    const track = (content: string): string => (tracked && content ? shared.track(tracked, content) : content);
    switch (run.kind) {
      case 'text':
        return track(
          textRuns(run.text, look, look.code ? 'VerbatimChar' : this.isLink(look) ? 'Hyperlink' : undefined, tracked),
        );
      case 'maths': {
        const equation = shared.equations.get(run);
        if (!equation) return track(textRuns(run.written, look, 'VerbatimChar', tracked));
        return track(isDisplay ? group('m:oMathPara', equation) : equation);
      }
      case 'anchor':
        return shared.anchors.unwritten.delete(run.name)
          ? bookmark(shared.newId(), shared.anchors.bookmarks.get(run.name)!).join('')
          : '';
      case 'image': {
        const drawing = shared.images.drawing(run, room, this.relationships);
        if (drawing) return track(`<w:r>${drawing}</w:r>`);
        const words = track(textRuns(`[${run.alt || 'image'}]`, look, 'ImagePlaceholder', tracked));
        return !look.link && /^https?:/i.test(run.url) ? this.link({ link: run.url }, words) : words;
      }
      case 'footnote': {
        const name = noteBookmark(run.note);
        if (run.isRepeat)
          return track(field(`NOTEREF ${name} \\f \\h`, String(run.note + 1), 'FootnoteReference', tracked));
        const reference = track(
          `<w:r>${runProperties({}, 'FootnoteReference')}<w:footnoteReference w:id="${run.note + 1}"/></w:r>`,
        );
        return shared.repeated.has(run.note) ? bookmark(shared.newId(), name).join(reference) : reference;
      }
    }
  }
}
