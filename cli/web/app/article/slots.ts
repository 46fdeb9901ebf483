/** Matches the sections of a built article to the embeds of its root. */
import type { TreeNode } from '../../../../src/index.js';
import type { ArticleView } from '../../server/article.js';

function holds(node: TreeNode, path: string): boolean {
  return node.path === path || node.embeds.some((embed) => holds(embed, path));
}

/**
 * For each section, the place among the root's embeds of the one that it opens. An embed of another root gives many
 * sections, of which only the first has a place, and an embed inside a sentence gives none.
 */
export function slotsOf(
  { sections, embeds }: Pick<ArticleView, 'sections' | 'embeds'>,
  children: readonly TreeNode[],
  isRoot: (path: string) => boolean,
): (number | undefined)[] {
  const gives = (embed: string | null | undefined, path: string): boolean =>
    !!embed && isRoot(embed) && children.some((child) => child.path === embed && holds(child, path));
  let next = 0;
  return sections.map(({ path, embedded }) => {
    if (!embedded || (embeds[next] !== path && gives(embeds[next - 1], path))) return undefined;
    const slot = embeds.findIndex((embed, index) => index >= next && (embed === path || gives(embed, path)));
    if (slot < 0) return undefined;
    next = slot + 1;
    return slot;
  });
}
