/** Keeps a file's blame, and how far its replay got, so that one more save costs one more step. */
import type { Blamed } from '../api/assist.js';
import type { Hash } from '../hash.js';
import type { Project } from '../project/project.js';
import { Kept, type Past, sealOfPast } from '../workspace/derived.js';
import { type Learned, NOTHING_LEARNED, together } from './phrases.js';
import type { Progress } from './replay.js';

/** What many attempts have in common. */
export type Maker = Pick<Blamed, 'author' | 'model' | 'origin'> & { readonly doc: string };

/** An attempt, its place among the rows that were replayed, and the place of its maker. */
export type Source = readonly [id: Hash, owner: number, maker: number];

export interface Answer {
  readonly makers: readonly Maker[];
  readonly sources: readonly Source[];
  /** For each run, its length and its place in `sources`. */
  readonly runs: readonly (readonly [length: number, source: number])[];
}

interface Remembered {
  /** What the answer holds for. */
  readonly question: string;
  readonly answer: Answer;
  readonly progress: Progress;
  /** Stands for the rows that `progress` counts. */
  readonly seal: string;
  /** Most phrases lie in a file of their own, which is seldom written again. This is that file's basis. */
  readonly older: string;
  readonly newer: Learned;
}

/** Where a replay ended, and another may go on from. */
export interface Resumption {
  readonly progress: Progress;
  readonly learned: readonly [older: Learned, newer: Learned];
  readonly answer: Answer;
}

/** Raise it when the rules or this layout change, so that no remembered answer outlives them. */
const RULES = 8;
/** In characters. */
const MOST_NEWER = 16_384;

const packed = ({ text, runs }: Learned): Buffer => Buffer.from(`${JSON.stringify(runs)}\n${text}`);

/** The runs are parsed only if a phrase is found. */
function unpacked(bytes: Buffer): Learned {
  const end = bytes.indexOf('\n');
  return {
    text: bytes.toString('utf8', end + 1),
    get runs() {
      return JSON.parse(bytes.toString('latin1', 0, end));
    },
  };
}

export class BlameCache {
  private readonly kept: Kept<Remembered>;
  private readonly last: Remembered | undefined;

  constructor(
    private readonly project: Project,
    private readonly doc: string,
    private readonly question: string,
  ) {
    this.kept = new Kept(project, 'blame', doc, `${RULES}`, 'numbers');
    this.last = this.kept.read();
  }

  get answer(): Answer | undefined {
    return this.last?.question === this.question ? this.last.answer : undefined;
  }

  private phrases(basis: string): Kept {
    return new Kept(this.project, 'phrases', this.doc, `${RULES} ${basis}`);
  }

  /** `docs` are the files whose rows are traced. Those of any other only lend their phrases. */
  resumption(past: Past, docs: readonly string[]): Resumption | undefined {
    const { last } = this;
    const older = last && last.seal === sealOf(past, docs, last.progress.count) && this.phrases(last.older).readBytes();
    if (!older) return undefined;
    return { progress: last.progress, learned: [unpacked(older), last.newer], answer: last.answer };
  }

  /** What `replayed` has learned is what is new since `resumed`. */
  write(
    past: Past,
    docs: readonly string[],
    replayed: Omit<Resumption, 'learned'> & { readonly learned: Learned },
    resumed: Resumption | undefined,
  ): void {
    const { answer, progress, learned } = replayed;
    const seal = sealOf(past, docs, progress.count);
    const now = { question: this.question, answer, progress, seal };
    const newer = resumed && together(this.last!.newer, learned);
    if (newer && newer.text.length <= MOST_NEWER) this.kept.write({ ...now, older: this.last!.older, newer });
    else {
      this.phrases(seal).writeBytes(packed([...(resumed?.learned ?? []), learned].reduce(together)));
      this.kept.write({ ...now, older: seal, newer: NOTHING_LEARNED });
    }
  }
}

const sealOf = (past: Past, docs: readonly string[], count: number): string =>
  JSON.stringify([sealOfPast(past, count), docs]);
