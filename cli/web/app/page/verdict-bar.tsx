/** Settles one hunk after another, each with one key. */
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useCell } from '../cell.js';
import { Ask } from '../parts/ask.js';
import { type KeyedAction, Keys } from '../parts/keys.js';
import { byline } from '../wording.js';
import { AboutHunk } from './about-hunk.js';
import { keyOf } from './mark-widgets.js';
import type { HunkId } from './marks.js';
import type { PageState } from './page-state.js';
import { listed, type Question, verdictActions, versionKeys } from './verdict-keys.js';
import { Waiting } from './waiting.js';

function Judging({ page, current }: { page: PageState; current: HunkId }): VNode {
  const { judge, text } = page;
  const [{ proposals }, isBusy, held] = [useCell(page.marks), useCell(judge.isBusy), useCell(judge.held)];
  const [question, setQuestion] = useState<Question | undefined>(undefined);
  /** The field was opened during a verdict. It outlasts the move to the next hunk, or its letters would become keys. */
  const isAhead = useRef(false);
  const ask = (next: Question): void => {
    isAhead.current = judge.isBusy.value;
    setQuestion(next);
  };
  const dismiss = (closed: Question): void => setQuestion((open) => (open === closed ? undefined : open));
  const [showsAll, showAll] = useState(false);
  useLayoutEffect(() => {
    if (!isAhead.current) setQuestion(undefined);
    isAhead.current = false;
  }, [current]);
  // The hunk that is being settled stays on show until the next one is picked.
  const shown = useRef({ all: page.waiting(), proposals });
  if (!isBusy) shown.current = { all: page.waiting(), proposals };
  const { all } = shown.current;
  const at = all.findIndex((other) => keyOf(other) === keyOf(current));
  const proposal = at < 0 ? undefined : shown.current.proposals.find(({ id }) => id === current.id);

  const close = (): void => {
    page.pick(undefined);
    text.view.focus();
  };
  const move = { look: 'icon', group: 'moves' } as const;
  const hasOthers = all.length > (proposal ? 1 : 0);
  const actions = listed([
    ...(proposal ? [...verdictActions({ page, current, proposal, ask, dismiss }), ...versionKeys(page, current)] : []),
    !proposal && { key: 'Enter', name: 'Back to the text', run: close },
    !!proposal && {
      key: 'v',
      name: showsAll ? 'Hide' : 'View all',
      ...move,
      look: 'quiet',
      run: () => showAll(!showsAll),
    },
    judge.canUndo && { key: 'u', name: 'Undo', ...(proposal && { ...move, look: 'quiet' }), run: () => judge.undo() },
    hasOthers && { key: 'ArrowLeft', name: 'Back', ...move, run: () => page.step(-1) },
    hasOthers && { key: 'ArrowRight', name: 'Next', ...move, run: () => page.step(1) },
    !!proposal && { key: 'Escape', name: 'Close', ...move, run: close },
  ]);
  // Going on has a key of its own, so that one A too many does not pass the warning.
  const whenHeld: KeyedAction[] | undefined = held && [
    { key: 'y', name: 'Accept anyway', run: held.goOn },
    { key: 'n', name: 'Leave it', run: () => page.pick(current) },
  ];
  return (
    <section class="docked verdict-bar" aria-label="Verdict" aria-busy={isBusy}>
      <p class="by" aria-live="polite">
        {proposal ? (
          <>
            <span class="verdict proposed">
              {at + 1} of {all.length}
            </span>
            <b>{byline(proposal)}</b>
            {proposal.standing && <span>in the text already</span>}
          </>
        ) : (
          <b>{hasOthers ? 'This one is settled.' : 'Nothing else waits.'}</b>
        )}
      </p>
      {held ? (
        <p class="callout problem" role="alert">
          {held.message}
        </p>
      ) : (
        proposal && (
          <AboutHunk
            proposal={proposal}
            hunk={proposal.hunks.find(({ n }) => n === current.n)}
            isInText={'from' in all[at]!}
            showsAll={showsAll}
          />
        )
      )}
      {question ? (
        <Ask {...question} onClose={() => dismiss(question)} />
      ) : (
        <Keys label="Verdicts" actions={whenHeld ?? actions} focusFor={held ?? current} onClose={close} />
      )}
    </section>
  );
}

export function VerdictBar({ page }: { page: PageState }): VNode {
  const current = useCell(page.hunk);
  return current ? <Judging page={page} current={current} /> : <Waiting page={page} />;
}
