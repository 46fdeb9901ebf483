import { existsSync, readdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { GroveOptions } from '../api/workspace.js';
import { GroveError } from '../errors.js';
import { Project } from '../workspace/project.js';
import { syncServiceWarning } from '../workspace/sync-services.js';
import { isLitter } from '../workspace/walk.js';

export async function init(folder: string, options: GroveOptions & { readonly example?: boolean }): Promise<Project> {
  const outer = Project.rootAbove(dirname(resolve(folder)));
  const isUsed = (): boolean => existsSync(join(folder, '.')) && !readdirSync(folder).every(isLitter);
  if (options.example && !existsSync(join(folder, '.grove')) && isUsed()) {
    throw new GroveError('not-empty', `The example needs an empty folder, and ${resolve(folder)} has files in it.`, {
      hint: 'Name a new one: `grove init example --example`.',
    });
  }

  const project = await Project.create(folder, options);
  if (await project.read(({ head }) => head.change)) {
    throw new GroveError('project-exists', `${project.root} is already a Grove project.`, {
      hint: 'See `grove status`.',
    });
  }
  if (outer && outer !== project.root) {
    project.warn({
      code: 'nested-project',
      message: `This folder is inside the project ${outer}, which will pass it over.`,
    });
  }
  const managed = syncServiceWarning(project.root);
  if (managed) project.warn(managed);

  if (options.example) await (await import('../example/example.js')).plantExample(project.root);
  else if (existsSync(join(folder, '.git'))) await (await import('../git/adopt.js')).adoptClone(project);
  await project.write((session) => {
    // A branch names a change, so even an empty project has one.
    if (!session.head.change) session.commit({ tree: session.head.tree, log: [], message: 'Start the project' });
  });
  return project;
}
