import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { QdbError } from '../base/errors.js';
import { NAMES } from '../reading/names.js';
import { disk } from '../store/disk.js';
import { fileIdentity, realPath } from '../store/file-system.js';

const MOST_LINKS = 40;

/** As the disks of Windows and macOS compare names. A relation on any other may be copied to one of those. */
const loose = (name: string) => name.toLowerCase().replace(/[. ]+$/, '');

const TEXT = [NAMES.schema, NAMES.stable, NAMES.changes, NAMES.additions, NAMES.searches, NAMES.duplicateDecisions].map(
  loose,
);
/** Output may add a file to these, but not replace one. */
const KEPT = [NAMES.uploads, NAMES.templates].map(loose);

/** Where writing to a path would end up, also through a link to a file that is not there yet. */
function destination(file: string): string {
  // Not `resolve`, which would take out a `..` that follows a link.
  let path = realPath(file);
  for (let links = 0; links < MOST_LINKS; links++) {
    const target = disk.linkTarget(path);
    if (target === undefined) break;
    path = realPath(resolve(target) === target ? target : dirname(path) + sep + target);
  }
  return path;
}

/** The relation whose text, cache or history a real path lies in, or else in one of whose folders `more`. */
export function ownerOf(path: string, more: readonly string[] = []): string | undefined {
  for (let part = path; part !== dirname(part); part = dirname(part)) {
    const name = loose(basename(part));
    const isOwn =
      TEXT.includes(name) || name === NAMES.cache || name.startsWith(`${NAMES.cache}-`) || more.includes(name);
    if (isOwn && existsSync(join(dirname(part), NAMES.schema))) return dirname(part);
  }
  return undefined;
}

/** Refuses a file or folder for output if it is a part of any relation. `source` is the one that the output is from. */
export function refuseOwnFile(file: string, source?: string): void {
  const refuse = (what: string) => new QdbError('usage', `${file} is ${what}. Name another file.`);
  const isOfSource = (name: string) => source !== undefined && fileIdentity(file) === fileIdentity(join(source, name));
  if (isOfSource(NAMES.schema) || isOfSource(NAMES.stable)) throw refuse("the relation's own text");
  const path = destination(file);
  const owner = ownerOf(path, disk.stamp(path).isFile ? KEPT : []);
  if (owner !== undefined) throw refuse(`among the own files of the relation ${owner}`);
}
