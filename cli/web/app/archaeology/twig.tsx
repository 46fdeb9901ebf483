import type { VNode } from 'preact';
import type { Attempt } from '../../../../src/index.js';
import type { Row } from './lanes.js';

const MIDDLE = 21;
const BEND = 30;
const WIDEST = 96;

interface Props {
  readonly row: Row;
  readonly lanes: number;
  readonly height: number;
  readonly status: Attempt['status'];
}

/** One row's share of the tree. */
export function Twig({ row: { lane, arriving, passing, leaving }, lanes, height, status }: Props): VNode {
  const step = Math.min(18, WIDEST / lanes);
  const x = (at: number): number => 18 + at * step;
  const curve = (from: number, top: number, to: number, bottom: number): string =>
    `M${x(from)} ${top}C${x(from)} ${(top + bottom) / 2} ${x(to)} ${(top + bottom) / 2} ${x(to)} ${bottom}`;
  const line = (d: string, isTrunk: boolean): VNode => <path d={d} class={isTrunk ? 'trunk' : undefined} />;
  return (
    <svg class="twig" width={x(lanes - 1) + 16} height={height} aria-hidden="true">
      {leaving !== undefined && line(`${curve(lane, MIDDLE, leaving, MIDDLE + BEND)}V${height}`, lane === 0)}
      {arriving.map((from) => line(curve(from, 0, lane, MIDDLE), from === 0))}
      {passing.map((at) => line(`M${x(at)} 0V${height}`, at === 0))}
      <g class={`knot ${status}`} transform={`translate(${x(lane)} ${MIDDLE})`}>
        <circle r={status === 'superseded' ? 4 : 6.5} />
        {status === 'rejected' && <path d="M-2.4-2.4 2.4 2.4M2.4-2.4-2.4 2.4" />}
      </g>
    </svg>
  );
}
