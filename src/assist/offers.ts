/** Proposals that began from something other than the saved output. */
import { attemptInfo, findAttempt } from '../actions/attempt-info.js';
import { addProposals, type Offer } from '../actions/propose.js';
import type { Proposal } from '../api/assist.js';
import { GroveError } from '../errors.js';
import type { Project } from '../workspace/project.js';

function required({ text }: Pick<Offer, 'text'>): void {
  if (!text.trim()) throw new GroveError('usage', 'An attempt cannot be empty.');
}

/** Proposes a text that was written from `base`, so that accepting it keeps whatever was typed after `base` was read. */
export async function proposeOver(
  project: Project,
  path: string,
  base: string | undefined,
  offer: Offer,
): Promise<Proposal> {
  required(offer);
  return project.write((session) => {
    const entry = session.markdown(path);
    const from = base === undefined ? undefined : session.history.objects.writeText(base, entry.blob);
    return addProposals(session, entry, [{ ...offer, from }])[0]!;
  });
}

/** Proposes a writer's rewording of another proposal, from the same starting point. */
export async function reword(project: Project, id: string, text: string): Promise<Proposal> {
  required({ text });
  return project.write((session) => {
    const entry = session.markdown(attemptInfo(session.head, id).path);
    return addProposals(session, entry, [{ text, from: findAttempt(session.head, id).entry.from }])[0]!;
  });
}
