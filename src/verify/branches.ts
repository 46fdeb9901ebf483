/** Finds the branches again, and keeps each on a tree that can be written out. */
import type { Finding } from '../api/running.js';
import { type Hash, short } from '../hash.js';
import { type Branch, FIRST_BRANCH, isBranchName } from '../history/branches.js';
import { compareNodes, type Node, reaches } from '../history/graph.js';
import type { History } from '../history/history.js';
import type { Project } from '../project/project.js';
import { type Entry, neededBlobs, Tree } from '../store/tree.js';

/**
 * Each change says which branch it was made on. So `known` is brought up to the latest such change, and no change is
 * left on no branch.
 */
export function findBranches({ graph, objects }: History, known: ReadonlyMap<string, Branch>): Map<string, Branch> {
  const found = new Map(known);
  const move = (name: string, head: Hash): unknown => found.set(name, { ...found.get(name), head });
  for (const { id } of [...graph.newestFirst(graph.everything)].reverse()) {
    const { branch } = objects.change(id);
    if (branch === undefined || !isBranchName(branch)) continue;
    if (!found.has(branch) || graph.isAncestor(found.get(branch)!.head, id)) move(branch, id);
  }

  const nodeOf = (name: string): Node => graph.node(found.get(name)!.head);
  for (const tip of graph.tips(graph.everything).reverse()) {
    const behind = [...found.keys()].filter((name) => reaches(tip.reach, nodeOf(name)));
    const nearest = behind.sort((a, b) => compareNodes(nodeOf(a), nodeOf(b))).at(-1);
    if (nearest && nodeOf(nearest).id === tip.id) continue;
    // A merge that a sync made, or a commit made without Grove, names no branch.
    const heir = objects.change(tip.id).branch === undefined ? nearest : undefined;
    move(heir ?? (found.size === 0 ? FIRST_BRANCH : `recovered-${short(tip.id)}`), tip.id);
  }
  return found;
}

/** Where a branch's file needs a text that is lost, a new change puts back the latest whole one, or takes it out. */
export function setBackLostFiles(project: Project, history: History, names: readonly string[]): Finding[] {
  const { objects, branches, graph } = history;
  const isWhole = (entry: Entry): boolean => neededBlobs(entry).every((blob) => objects.has('blob', blob));
  return names.flatMap((name) => {
    const branch = branches.get(name)!;
    const { tree, reach } = history.snapshot(branch.head);
    const lost = tree.entries.filter((entry) => !isWhole(entry));
    if (lost.length === 0) return [];
    const lastWhole = ({ id, path, alias }: Entry): Entry[] => {
      for (const node of graph.newestFirst(reach)) {
        const entry = history.snapshot(node.id).tree.get(id);
        if (entry && isWhole(entry)) return [{ ...entry, path, alias }];
      }
      return [];
    };
    const mended = Tree.of(tree.entries.flatMap((entry) => (isWhole(entry) ? entry : lastWhole(entry))));
    const signed = { author: project.author, time: project.now(), message: 'Set back files whose text was lost' };
    const head = history.add({ ...signed, parents: [branch.head], tree: mended, log: [], branch: name });
    branches.set(name, { ...branch, head });
    return lost.map(({ id, path }): Finding => {
      const outcome = mended.get(id) ? 'goes back to its last whole revision' : 'no longer has it';
      return { kind: 'store', path, message: `Its saved text is lost, so the branch ${name} ${outcome}.` };
    });
  });
}
