/** How hunks are drawn. Every text goes in as text. */
import { WidgetType } from '@codemirror/view';
import { diffWords } from '../../../../src/text/diff.js';
import type { PlacedHunk } from './versions.js';

export const keyOf = ({ id, n }: Pick<PlacedHunk, 'id' | 'n'>): string => `${id} ${n}`;

function element(tag: string, className: string, ...children: (string | Node)[]): HTMLElement {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

/** A line that was only wrapped runs on. */
const withLinesJoined = (text: string): string => text.replace(/(?<=[^\n]{40})\n(?=[^\s#>|*+\d-])/g, ' ');

export const lookOf = (hunk: PlacedHunk, current: string | undefined): string =>
  `hunk${hunk.isLinked ? ' linked' : ''}${keyOf(hunk) === current ? ' current' : ''}`;

function hunkElement(hunk: PlacedHunk, current: string | undefined, ...children: (string | Node)[]): HTMLElement {
  const made = element('span', lookOf(hunk, current), ...children);
  made.dataset.hunk = keyOf(hunk);
  return made;
}

/** Words that are not in the text. They take the focus from the editor, so that the mouse can select in them. */
function offered(made: HTMLElement, hunk: PlacedHunk): HTMLElement {
  made.classList.add('offered');
  made.dataset.hunk = keyOf(hunk);
  made.tabIndex = -1;
  return made;
}

const looks = new WeakMap<HTMLElement, string>();

abstract class Drawn extends WidgetType {
  /** `look` is equal for two widgets with the same words. `current` is the key of the current hunk. */
  constructor(
    private readonly look: string,
    protected readonly current: string | undefined,
  ) {
    super();
  }

  protected abstract draw(): HTMLElement;

  toDOM(): HTMLElement {
    const made = this.draw();
    looks.set(made, this.look);
    return made;
  }

  override eq(other: Drawn): boolean {
    return other.look === this.look && other.current === this.current;
  }

  /** Going to another hunk keeps the words, and so whatever is selected in them. */
  override updateDOM(dom: HTMLElement): boolean {
    if (looks.get(dom) !== this.look) return false;
    for (const part of [dom, ...dom.querySelectorAll<HTMLElement>('.hunk')])
      part.classList.toggle('current', this.current !== undefined && part.dataset.hunk === this.current);
    return true;
  }

  /** A click on a hunk is the editor's to handle, and selecting a phrase is the browser's. */
  override ignoreEvent({ type }: Event): boolean {
    return type !== 'click';
  }
}

/** The side of a hunk that is not in the text: what it proposes, or what an agent's edit took out. */
export class OtherSide extends Drawn {
  constructor(
    private readonly hunk: PlacedHunk,
    private readonly words: string,
    current: string | undefined,
  ) {
    super(`${keyOf(hunk)} ${hunk.isLinked} ${words}`, current);
  }

  protected draw(): HTMLElement {
    const { hunk, words } = this;
    // A break between paragraphs would not be seen otherwise.
    const shown = words.trim() ? words : words.replace(/\n+/g, '¶');
    return offered(hunkElement(hunk, this.current, element(hunk.isStanding ? 'del' : 'ins', '', shown)), hunk);
  }
}

/** Several proposals for the same words, each as it would read. `text` starts at `from`. */
export class Versions extends Drawn {
  constructor(
    private readonly versions: readonly (readonly PlacedHunk[])[],
    private readonly text: string,
    private readonly from: number,
    current: string | undefined,
  ) {
    super(
      JSON.stringify([text, versions.flat().map((hunk) => [keyOf(hunk), hunk.from - from, hunk.to - from])]),
      current,
    );
  }

  override get estimatedHeight(): number {
    return this.versions.length * (50 + 26 * Math.ceil(this.text.length / 70));
  }

  protected draw(): HTMLElement {
    const rows = this.versions.map((hunks, index) => {
      const words = element('span', 'words');
      let at = 0;
      for (const hunk of hunks) {
        const [start, end] = [Math.max(at, hunk.from - this.from), Math.max(at, hunk.to - this.from)];
        const pieces = diffWords(this.text.slice(start, end), hunk.after);
        // What is taken out stands just above. It is drawn again only where nothing else would show.
        const adds = pieces.some(({ kind, text }) => kind === 'added' && text.trim());
        const shown = pieces.flatMap(({ kind, text }) =>
          kind === 'same'
            ? withLinesJoined(text)
            : kind === 'added'
              ? element('ins', '', withLinesJoined(text))
              : adds
                ? []
                : element('del', '', text),
        );
        words.append(withLinesJoined(this.text.slice(at, start)), hunkElement(hunk, this.current, ...shown));
        at = end;
      }
      words.append(withLinesJoined(this.text.slice(at)));
      words.dir = 'auto';
      const row = element(
        'div',
        'version',
        element('span', 'by', element('b', '', `${index + 1}`), hunks[0]!.by),
        words,
      );
      return offered(row, hunks[0]!);
    });
    return element('div', 'versions', ...rows);
  }
}
