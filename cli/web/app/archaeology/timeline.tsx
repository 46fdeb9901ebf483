/** Draws only the rows in sight, so that thousands of attempts scroll like ten. */
import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { Marked } from '../parts/diff.js';
import { When } from '../parts/labels.js';
import { byline, counted } from '../wording.js';
import type { Entry } from './entries.js';
import type { Row } from './lanes.js';
import { usePreviews } from './reading.js';
import { Twig } from './twig.js';

const ROW_HEIGHT = 84;
const REASON_HEIGHT = 21;
/** Rows drawn beyond each edge. */
const SPARE = 6;

interface Props {
  readonly attempts: readonly Entry[];
  readonly rows: readonly Row[];
  readonly selected: number;
  readonly held?: string;
  readonly onSelect: (row: number) => void;
}

function remarksOf({ instruction, reasons, verdicts = [] }: Entry): [label: string, text: string][] {
  const why = reasons.filter(({ withdrawn }) => !withdrawn).map(({ text }) => text);
  const judged = ['accepted', 'rejected'].flatMap((kind) => {
    const { length } = verdicts.filter(({ verdict }) => verdict === kind);
    return length > 0 ? `${length} ${kind}` : [];
  });
  const remarks = [
    ['asked', instruction],
    ['edits', judged.join(', ')],
    ...[...new Set([...why, ...verdicts.flatMap(({ reason }) => reason ?? [])])].slice(-2).map((text) => ['why', text]),
  ];
  return remarks.filter((remark): remark is [string, string] => Boolean(remark[1]));
}

export function Timeline({ attempts, rows, selected, held, onSelect }: Props): VNode {
  const list = useRef<HTMLDivElement>(null);
  const [scrolled, setScrolled] = useState(0);
  const { tops, lanes } = useMemo(() => {
    const tops = [0];
    for (const attempt of attempts) tops.push(tops.at(-1)! + ROW_HEIGHT + REASON_HEIGHT * remarksOf(attempt).length);
    return { tops, lanes: rows.reduce((most, { lane }) => Math.max(most, lane + 1), 1) };
  }, [attempts, rows]);
  const first = Math.max(0, tops.findLastIndex((top) => top <= scrolled) - SPARE);
  const inSight = attempts.slice(first, first + Math.min(Math.ceil(innerHeight / ROW_HEIGHT) + SPARE * 2, 100));
  const previewOf = usePreviews(inSight);

  useLayoutEffect(() => {
    const { scrollTop, clientHeight } = list.current!;
    list.current!.scrollTop = Math.min(tops[selected]!, Math.max(scrollTop, tops[selected + 1]! - clientHeight));
  }, [attempts[selected]?.id]);

  const press = (event: KeyboardEvent): void => {
    const steps: Record<string, number> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: 8,
      PageUp: -8,
      End: Infinity,
      Home: -Infinity,
    };
    if (!steps[event.key]) return;
    event.preventDefault();
    onSelect(Math.max(0, Math.min(attempts.length - 1, selected + steps[event.key]!)));
  };
  return (
    <div
      class="timeline"
      ref={list}
      role="listbox"
      aria-label="Attempts"
      aria-activedescendant={`attempt-${attempts[selected]?.id}`}
      tabIndex={0}
      onKeyDown={press}
      onScroll={() => setScrolled(list.current!.scrollTop)}
    >
      <div style={{ height: `${tops.at(-1)}px` }}>
        {inSight.map((attempt, offset) => {
          const row = first + offset;
          const { id, status, branch, time, sitting, number, firstNumber } = attempt;
          const height = tops[row + 1]! - tops[row]!;
          return (
            // biome-ignore lint/a11y: The list holds the focus and takes the keys.
            <div
              key={id}
              id={`attempt-${id}`}
              class="row"
              role="option"
              aria-selected={row === selected}
              aria-posinset={row + 1}
              aria-setsize={attempts.length}
              style={{ top: `${tops[row]}px`, height: `${height}px` }}
              onClick={() => onSelect(row)}
            >
              <Twig row={rows[row]!} lanes={lanes} height={height} status={status} />
              <div class="entry">
                <p class="by">
                  <span class="number">{sitting ? `${firstNumber}–${number.slice(1)}` : number}</span>
                  {status !== 'superseded' && <span class={`verdict ${status}`}>{status}</span>}
                  <b>{byline(attempt)}</b> <When time={time} />
                  {sitting && <span class="tag">{counted(sitting.saves, 'save')}</span>}
                  {branch && branch !== 'main' && <span>on {branch}</span>}
                  {attempt.block && <span class="tag">notes</span>}
                  {id === held && <span class="tag proposed">comparing</span>}
                </p>
                <p class="glimpse" dir="auto">
                  {previewOf(attempt)?.map((piece) => (
                    <Marked piece={piece} />
                  ))}
                </p>
                {remarksOf(attempt).map(([label, text]) => (
                  <p class="remark">
                    <b>{label}</b> {text}
                  </p>
                ))}
              </div>
            </div>
          );
        })}
      </div>
    </div>
  );
}
