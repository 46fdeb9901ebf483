/**
 * Lets an edit follow text that the other side moved. The merged text of each such paragraph or sentence is put into
 * all three versions, which leaves a move and no edit.
 */
import { applyEdits, type Edit } from '../markdown/edits.js';
import { type Chunk, countConflicts, isClean } from './chunks.js';
import { HANDS } from './clusters.js';
import { flagRevived } from './lost-edits.js';
import type { Matching } from './matching.js';
import { mapVersions, type Versions } from './mergeable.js';
import { resemblance } from './similarity.js';
import { type Excerpt, excerptOf } from './tokens.js';
import { blockUnits, matchUnits, sentenceUnits, type Unit, type UnitsOf } from './units.js';
import { wordsOf } from './words.js';

type Merge = (texts: Versions<Excerpt>) => Chunk[];

/** The base's units that have changed places with any other. Of two that swapped, a diff may take either for moved. */
function displaced({ base, places }: Matching<Unit>): Set<number> {
  const kept = [...base.keys()].filter((was) => places.has(was));
  const found = new Set<number>();
  for (const direction of [1, -1]) {
    let furthest = -Infinity;
    for (const was of direction > 0 ? kept : kept.toReversed()) {
      if (direction * places.get(was)! < furthest) found.add(was);
      furthest = Math.max(furthest, direction * places.get(was)!);
    }
  }
  return found;
}

/** Whether the unit may have been split, or joined to a neighbour, so that only a part of it would follow. */
function isRecut({ base, side, places, origins }: Matching<Unit>, was: number): boolean {
  const now = places.get(was)!;
  const [before, after] = [base[was]!.text, side[now]!.text];
  const tookFrom = (neighbour: Unit | undefined, own: string, other: string): boolean =>
    neighbour !== undefined && resemblance(neighbour.text, other) > resemblance(neighbour.text, own);
  const isRecutAt = (step: number): boolean =>
    (!places.has(was + step) && tookFrom(base[was + step], before, after)) ||
    (!origins.has(now + step) && tookFrom(side[now + step], after, before));
  return before !== after && (isRecutAt(-1) || isRecutAt(1));
}

/** Undefined if no moved text was edited. */
function carryEdits(texts: Versions<Excerpt>, unitsOf: UnitsOf, merge: Merge): Versions<string> | undefined {
  const units = mapVersions(texts, unitsOf);
  const matchings = { left: matchUnits(units.base, units.left), right: matchUnits(units.base, units.right) };
  const moved = { left: displaced(matchings.left), right: displaced(matchings.right) };
  const edits: Versions<Edit[]> = { base: [], left: [], right: [] };
  for (const was of new Set([...moved.left, ...moved.right])) {
    const unit = {
      base: units.base[was]!,
      left: matchings.left.successor(was)!,
      right: matchings.right.successor(was)!,
    };
    if (!unit.left || !unit.right || HANDS.some((hand) => isRecut(matchings[hand], was))) continue;
    const isEdited = (hand: 'left' | 'right'): boolean => unit[hand].text !== unit.base.text;
    if (!(moved.left.has(was) && isEdited('right')) && !(moved.right.has(was) && isEdited('left'))) continue;
    const merged = merge(mapVersions(unit, ({ text }) => excerptOf(`${text}\n`)));
    if (!isClean(merged)) continue;
    mapVersions(unit, ({ start, end }, name) => edits[name].push({ start, end, text: merged.join('').slice(0, -1) }));
  }
  if (edits.base.length === 0) return undefined;
  return mapVersions(texts, ({ text }, name) =>
    applyEdits(
      text,
      edits[name].sort((a, b) => a.start - b.start),
    ),
  );
}

/** A sentence that is carried to where it meets another with no space between would run two words into one. */
function hasNewWord(carried: Versions<string>, texts: Versions<Excerpt>): boolean {
  const known = new Set(Object.values(texts).flatMap(({ text }) => wordsOf(text)));
  return Object.values(carried).some((text) => wordsOf(text).some((word) => !known.has(word)));
}

/** Runs a merge so that edits follow what was moved. A move is a guess, so it counts only if it adds no conflict. */
export function mergeWithMoves(texts: Versions<Excerpt>, merge: Merge): Chunk[] {
  let best = merge(texts);
  let carried = texts;
  for (const unitsOf of [blockUnits, sentenceUnits]) {
    const next = carryEdits(carried, unitsOf, merge);
    if (!next || hasNewWord(next, texts)) continue;
    carried = mapVersions(next, excerptOf);
    const chunks = merge(carried);
    if (countConflicts(chunks) <= countConflicts(best)) best = chunks;
  }
  return [blockUnits, sentenceUnits].reduce((chunks, unitsOf) => flagRevived(chunks, texts, unitsOf), best);
}
