// Which folders a site may be put into.

import { existsSync, readdirSync, statSync } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { QdbError, unlessRefused } from '../base/errors.js';
import { quoted } from '../base/text.js';
import { NAMES, SITE_MARK } from '../reading/names.js';
import { realPath } from '../store/file-system.js';

/** A file of the site before it takes its place. */
export const DRAFT = `${SITE_MARK}.draft`;
/** A folder with no more than these, such as the clone of an empty repository, counts as empty. */
const IN_ANY_FOLDER = ['.git', '.DS_Store', 'Thumbs.db', 'desktop.ini', DRAFT];

export const isSite = (folder: string) => existsSync(join(folder, SITE_MARK));

/** The first name on the way down from one folder to another: empty if they are the same, undefined if there is no way. */
function firstStep(from: string, to: string): string | undefined {
  const way = relative(realPath(resolve(from)), realPath(resolve(to)));
  const [step] = way.split(sep);
  return step === '..' || isAbsolute(way) ? undefined : step;
}

const isRelation = (folder: string) => [NAMES.schema, NAMES.stable].every((name) => existsSync(join(folder, name)));

/** A symbolic link counts if it leads straight to one, since some ways of uploading follow links. */
function relationIn(folder: string): string | undefined {
  if (isRelation(folder)) return folder;
  for (const entry of unlessRefused(() => readdirSync(folder, { withFileTypes: true })) ?? []) {
    if (entry.isFile() || entry.name === '.git') continue;
    const path = join(folder, entry.name);
    const found = entry.isDirectory() ? relationIn(path) : isRelation(path) && path;
    if (found) return found;
  }
  return undefined;
}

/** Refuses a folder that is neither empty nor a site, holds any relation, or is where one of `relations` keeps things. */
export function requireFitPlace(folder: string, relations: readonly string[]): void {
  const refuse = (why: string) => new QdbError('usage', `${folder} ${why}. Name a new or empty folder.`);
  for (const relation of relations) {
    const step = firstStep(relation, folder)?.toLowerCase();
    const taken = Object.values(NAMES).find((name) => name.toLowerCase() === step);
    if (taken) throw refuse(`is where the relation ${relation} keeps its ${quoted(taken)}`);
  }
  if (!existsSync(folder)) return;
  if (!statSync(folder).isDirectory()) throw refuse('is a file');
  const other = !isSite(folder) && readdirSync(folder).find((name) => !IN_ANY_FOLDER.includes(name));
  if (other) throw refuse(`was not made by "qdb publish", and holds ${quoted(other)}`);
  const held = relations.find((relation) => firstStep(folder, relation) !== undefined) ?? relationIn(folder);
  if (!held) return;
  const danger = `${folder} holds the relation ${held}, which would go online with all that is private in it`;
  throw new QdbError('usage', `${danger}. Move that out, or name a new or empty folder.`);
}
