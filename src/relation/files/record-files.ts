import { realpathSync, statSync } from 'node:fs';
import { basename, relative, sep } from 'node:path';
import { QdbError, unlessRefused } from '../../base/errors.js';
import { quoted } from '../../base/text.js';
import { PathFinder } from '../../pictures/path-finder.js';
import type { PlacedFault } from '../../records/mistakes.js';
import type { Entry } from '../../records/parse-records.js';
import { everyValue } from '../../records/rules.js';
import type { StoredRecord } from '../../records/stored-record.js';
import { valuesAt } from '../../records/values.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { ownerOf } from '../own-files.js';

/** A document that a record names. */
export interface RecordFile {
  /** Absolute. */
  readonly path: string;
  /** Without its folders. */
  readonly name: string;
  readonly size: number;
}

export function fileAttributes(schema: Schema): Attribute[] {
  return schema.all.filter(({ type }) => type === 'file');
}

/** A relation's text and hidden files, such as git's, are not: handing them out would go round the public view. */
export function isDocument(relation: string, realPath: string): boolean {
  const isHidden = relative(realpathSync.native(relation), realPath)
    .split(sep)
    .some((name) => name.startsWith('.') && name !== '..');
  return !isHidden && ownerOf(realPath) === undefined;
}

/** `position` counts the record's values of the attribute from 1. The error names no path but the record's own text. */
export function fileOf(
  folder: string,
  schema: Schema,
  record: StoredRecord,
  name: string,
  position: number,
): RecordFile {
  const attribute = schema.find(name).find(({ type }) => type === 'file');
  const text = attribute && valuesAt(record.values, attribute)[position - 1];
  if (!text) throw new QdbError('not-found', `Record ${record.id} has no file ${position} in ${quoted(name)}.`);
  const found = new PathFinder(folder).find(text);
  const path = found && unlessRefused(() => realpathSync.native(found));
  if (path && isDocument(folder, path)) return { path, name: basename(found), size: statSync(path).size };
  throw new QdbError('not-found', `Record ${record.id}: there is no document at ${quoted(text)}.`);
}

export function missingFile(path: string): string {
  return `names a missing file, ${JSON.stringify(path)}. Mend the path, or let "qdb check --relink" look for it`;
}

/** Gives the function that lists what is wrong with a record's files. */
export function fileChecker(folder: string, schema: Schema): (entry: Entry) => PlacedFault[] {
  if (fileAttributes(schema).length === 0) return () => [];
  const finder = new PathFinder(folder);
  const problemOf = (text: string) => {
    const found = finder.find(text);
    if (!found) return missingFile(text);
    if (isDocument(folder, realpathSync.native(found))) return undefined;
    return `names ${quoted(text)}, which is hidden or a relation's own file, and is never served. Name a copy of it`;
  };
  return ({ fields }) =>
    everyValue(fields).flatMap(({ attribute, text, start }) => {
      const problem = attribute.type === 'file' && problemOf(text);
      return problem ? { attribute, start, message: `${attribute.path} ${problem}` } : [];
    });
}
