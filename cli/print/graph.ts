/** The changes as a graph, newest first. Each lane is a line that runs down to the change it waits for. */
import type { BranchInfo, ChangeInfo } from '../../src/api/history.js';
import { wrap } from '../terminal/layout.js';
import { oneLine, style } from '../terminal/style.js';
import type { Terminal } from '../terminal/terminal.js';
import { clipped } from '../terminal/word-diff.js';
import { ago, dotted, short } from './phrases.js';

type Lanes = (string | undefined)[];

/** By which of up (1), down (2), left (4) and right (8) are joined. */
const CORNERS = ' │││─╯╮┤─╰╭├─┴┬┼';

/** The row in which the lane `from` reaches across to others, as the lanes go from `above` to `below`. */
function crossing(above: Lanes, below: Lanes, from: number, others: readonly number[]): string {
  const [left, right] = [Math.min(from, ...others), Math.max(from, ...others)];
  return Array.from({ length: Math.max(above.length, below.length) }, (_, lane) => {
    const upright = (above[lane] ? 1 : 0) | (below[lane] ? 2 : 0);
    const [toLeft, toRight] = [lane > left && lane <= right, lane >= left && lane < right];
    const isPassing = upright === 3 && lane !== from && !others.includes(lane);
    return (isPassing ? '│' : CORNERS[upright | (toLeft ? 4 : 0) | (toRight ? 8 : 0)]) + (toRight ? '─' : ' ');
  }).join('');
}

const rails = (lanes: Lanes): string[] => lanes.map((id) => (id ? '│ ' : '  '));

function freeLane(lanes: Lanes): number {
  const lane = lanes.indexOf(undefined);
  return lane < 0 ? lanes.length : lane;
}

export function printGraph(changes: readonly ChangeInfo[], branches: readonly BranchInfo[], out: Terminal): void {
  const lines: string[] = [];
  const draw = (graph: string, text = ''): void =>
    void lines.push(text ? style.dim(graph) + text : style.dim(graph.trimEnd()));
  let lanes: Lanes = [];
  for (const { id, parents, author, time, message } of changes) {
    const [lane = freeLane(lanes), ...joining] = lanes.flatMap((waited, at) => (waited === id ? [at] : []));
    const arrived = lanes.map((waited, at) => (joining.includes(at) ? undefined : waited));
    if (joining.length > 0) draw(crossing(lanes, arrived, lane, joining));
    arrived[lane] = parents[0];
    while (arrived.length > lane + 1 && !arrived.at(-1)) arrived.pop();

    lanes = [...arrived];
    const forks = parents.slice(1).map((parent) => {
      const fork = lanes.includes(parent) ? lanes.indexOf(parent) : freeLane(lanes);
      lanes[fork] = parent;
      return fork;
    });

    const heads = branches.filter(({ head }) => head === id);
    const names = heads.map(({ name, current, archived }) =>
      archived
        ? style.dim(`${oneLine(name)} (archived)`)
        : (current ? style.green : style.cyan)(style.bold(oneLine(name))),
    );
    const sign = heads.some(({ current }) => current) ? style.green('●') : '○';
    const width = Math.max(out.width - 2 * lanes.length, 32);
    const [title, ...more] = wrap(
      `${style.yellow(short(id))}  ${dotted(oneLine(author), style.dim(ago(time)), ...names)}`,
      width,
    );
    const row = rails(arrived);
    const after = row.slice(lane + 1).join('') + '  '.repeat(lanes.length - arrived.length);
    draw(row.slice(0, lane).join(''), `${sign} ${style.dim(after)}${title}`);
    const said = [...more, ...clipped(message, width, 3)];
    if (forks.length > 0) draw(crossing(arrived, lanes, lane, forks), said.shift());
    for (const line of said) draw(rails(lanes).join(''), line);
  }
  out.lines(lines);
}
