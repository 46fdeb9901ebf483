/** `grove review`: each proposal as a word diff, judged with one key. The store is free while the writer thinks. */
import { basename } from 'node:path';
import { reword } from '../../src/actions/propose.js';
import type { Proposal } from '../../src/api/assist.js';
import { codeOf } from '../../src/errors.js';
import type { Grove } from '../../src/grove.js';
import { hashOf } from '../../src/store/hash.js';
import { diffWords } from '../../src/text/diff.js';
import { hasPhrase } from '../../src/view/pins.js';
import { count, dotted, short } from '../print/phrases.js';
import { style } from '../terminal/style.js';
import type { Terminal } from '../terminal/terminal.js';
import { present, printEdit } from './proposals.js';

type Verdict = 'accepted' | 'rejected' | 'skipped';

const NONE = 'No proposals are waiting.';
const KEYS = { a: 'accept', r: 'reject', e: 'edit', p: 'pin', v: 'view', s: 'skip', q: 'quit' };

export function listProposals(proposals: readonly Proposal[], out: Terminal): void {
  if (proposals.length === 0) out.note(NONE);
  for (const [at, proposal] of proposals.entries()) present(proposal, `${at + 1} of ${proposals.length}`, out);
}

class Judging {
  constructor(
    private readonly grove: Grove,
    private readonly proposal: Proposal,
    private readonly out: Terminal,
  ) {}

  /** Undefined if the writer quits. */
  async decide(): Promise<Verdict | undefined> {
    for (;;) {
      const key = await this.out.choose(KEYS);
      if (key === undefined || key === 'q') return undefined;
      if (key === 's') return 'skipped';
      const act = { a: this.accept, r: this.reject, e: this.edit, p: this.pin, v: this.view }[key];
      const verdict = await act.call(this).catch((error) => this.excuse(error));
      if (verdict) return verdict;
    }
  }

  /** A failure such as a missing editor need not end the review. */
  private excuse(error: unknown): undefined {
    if (!codeOf(error)) throw error;
    this.out.note((error as Error).message, style.red('error: '));
  }

  private async confirm(question: string): Promise<boolean> {
    this.out.wrapped(question);
    return (await this.out.choose({ y: 'accept it anyway', n: 'go back' })) === 'y';
  }

  private async accept(text?: string): Promise<Verdict | undefined> {
    const { grove, proposal } = this;
    const isCut = proposal.partial && text === undefined;
    if (isCut && !(await this.confirm('It was cut short, and the output would end where it does.'))) return undefined;
    try {
      await grove.accept(proposal.id, { text });
    } catch (error) {
      if (codeOf(error) !== 'pin-dropped') throw error;
      // The advice to use --force is for the command line.
      if (!(await this.confirm((error as Error).message.replace(/(?<="\.)[^"]*$/, '')))) return undefined;
      await grove.accept(proposal.id, { text, force: true });
    }
    return 'accepted';
  }

  private async reject(): Promise<Verdict | undefined> {
    const why = (await this.out.ask('What is wrong with it?'))?.trim();
    if (!why) return void this.out.wrapped(style.dim('Not rejected. The reason is what the next prompt learns from.'));
    await this.grove.reject(this.proposal.id, { why });
    return 'rejected';
  }

  /** Whatever the writer typed is stored, accepted or not. */
  private async edit(): Promise<Verdict | undefined> {
    const { grove, proposal, out } = this;
    const original = proposal.text ?? '';
    let text = await out.edit(original, basename(proposal.path));
    if (text === original || !text.trim()) return void out.line(style.dim('Left as it was.'));
    for (;;) {
      out.lines(['', style.dim('Your edit:')]);
      printEdit(diffWords(original, text), out);
      out.line();
      const key = await out.choose({ a: 'accept it', e: 'edit again', k: 'keep it as another proposal' });
      try {
        if (key === 'e') text = await out.edit(text, basename(proposal.path));
        else if (key !== 'a') break;
        else if (await this.accept(text)) return 'accepted';
      } catch (error) {
        this.excuse(error);
      }
    }
    const kept = await reword(grove.project, proposal.id, text).catch((error) => {
      out.wrapped(`Your edit could not be stored:\n${text}`);
      throw error;
    });
    return void out.line(`Your edit is kept as ${style.yellow(short(kept.id))}.`);
  }

  private async pin(): Promise<undefined> {
    const { grove, proposal, out } = this;
    const phrase = (await out.ask('Which words must stay?'))?.trim();
    if (!phrase) return;
    if ([proposal.text ?? '', await grove.show(proposal.path)].some((text) => hasPhrase(text, phrase))) {
      out.wrapped(
        `Pinned ${style.yellow(short((await grove.pin(proposal.path, phrase, { phrase: true })).id))}: "${phrase}"`,
      );
    } else out.wrapped('Those words are in neither the proposal nor the output, so nothing was pinned.');
  }

  private async view(): Promise<undefined> {
    this.out.line();
    this.out.wrapped((this.proposal.text ?? '').trimEnd(), '  ');
    this.out.line();
  }
}

export async function walkProposals(grove: Grove, file: string | undefined, out: Terminal): Promise<undefined> {
  const verdicts = new Map<string, Verdict>();
  const waiting = async (): Promise<Proposal[]> => (await grove.proposals(file)).filter(({ id }) => !verdicts.has(id));
  let open = await waiting();
  if (open.length === 0) return void out.line(NONE);

  for (let proposal = open[0]; proposal; proposal = open[0]) {
    present(proposal, `${verdicts.size + 1} of ${verdicts.size + open.length}`, out);
    if (hashOf(await grove.show(proposal.path)) !== proposal.from) {
      const note = 'The output has changed since. Accepting keeps edits made by hand, and replaces any other proposal.';
      out.wrapped(style.dim(note), '  ');
    }
    const verdict = await new Judging(grove, proposal, out).decide();
    if (verdict) verdicts.set(proposal.id, verdict);
    if (verdict && verdict !== 'skipped') {
      out.line(`${verdict === 'accepted' ? style.green('● Accepted') : style.red('✗ Rejected')} ${short(proposal.id)}`);
    }
    out.line();
    open = await waiting();
    if (!verdict) break;
  }
  const total = (wanted: Verdict): number => [...verdicts.values()].filter((verdict) => verdict === wanted).length;
  const left = total('skipped') + open.length;
  const judged = (['accepted', 'rejected'] as const).map((verdict) => total(verdict) && `${total(verdict)} ${verdict}`);
  out.line(dotted(...judged, left && `${count(left, 'proposal')} still waiting`));
}
