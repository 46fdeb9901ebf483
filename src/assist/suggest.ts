import type { SuggestOptions } from '../api/assist.js';
import { GroveError } from '../errors.js';
import type { Project } from '../project/project.js';
import { splitThinking } from '../replies/thinking.js';
import type { Entry } from '../store/tree.js';
import { targetsOf } from '../view/embeds.js';
import { budgetOf } from './context.js';
import { notesOf, outputOf } from './materials.js';
import { modelFor } from './models/model.js';
import { privateFiles, refusePrivate } from './private-files.js';
import { type FileSummary, parseSuggestions, type Suggestion, suggestionPrompt } from './suggestions.js';

export async function suggest(project: Project, path: string, options: SuggestOptions): Promise<Suggestion[]> {
  const model = modelFor(project, options.model);
  const { target, others } = await project.look((session, { snapshot }) => {
    const isPrivate = privateFiles(project.root, snapshot);
    const summaryOf = (entry: Entry): FileSummary => ({
      path: entry.path,
      embeds: targetsOf(snapshot, entry)
        .map((source) => source.path)
        .filter((source) => !isPrivate(source)),
      output: outputOf(snapshot, entry),
      notes: notesOf(snapshot, entry),
    });
    const entry = session.markdown(path, snapshot);
    refusePrivate(project.root, snapshot, entry);
    const rest = snapshot.tree.entries.filter(
      (other) => other !== entry && other.kind !== 'file' && !isPrivate(other.path),
    );
    return { target: summaryOf(entry), others: rest.map(summaryOf) };
  });
  if (others.length === 0) return [];

  const prompt = suggestionPrompt(target, others, options.instruction?.trim() ?? '', budgetOf(project, options.budget));
  const { text, partial } = await model.ask(prompt, { signal: options.signal });
  if (options.signal?.aborted) return [];
  const known = others.map((other) => other.path);
  const suggestions = parseSuggestions(splitThinking(text, '')[1], known);
  if (suggestions) return suggestions;
  throw new GroveError('model-failed', `${model.label} gave no list of sources${partial ? `: ${partial}` : ''}.`, {
    hint: 'Try again, or choose them yourself with --with or --edit.',
  });
}
