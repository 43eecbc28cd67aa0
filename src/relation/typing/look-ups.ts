import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { unlessRefused } from '../../base/errors.js';
import { PathFinder } from '../../pictures/path-finder.js';
import { NAMES } from '../../reading/names.js';
import { everyValue } from '../../records/rules.js';
import type { Attribute } from '../../schema/schema.js';
import { fold } from '../../schema/words.js';
import { entryOf, type NotedValue, type TypedRecord } from './paragraph.js';
import type { TypedFile } from './typed-file.js';
import type { LinkEnd, TypedRelation } from './typed-relation.js';

/** A line of a record, in whichever relation. */
export interface RecordLine {
  readonly relation: TypedRelation;
  readonly record: TypedRecord;
  /** From the start of its paragraph. */
  readonly line: number;
}

/** Tells whether a folded text has each word that was typed at the start of one of its own. */
export function matcherOf(typed: string): (folded: string) => boolean {
  const patterns = fold(typed)
    .split(/[^\p{L}\p{N}]+/u)
    .filter(Boolean)
    .map((word) => ({ word, atStart: new RegExp(`(?<![\\p{L}\\p{N}])${word}`, 'u') }));
  return (folded) => patterns.every(({ word, atStart }) => folded.includes(word) && atStart.test(folded));
}

/** How often each fitting value is used, by the records that count and by those of `file`, which may be a draft. */
export function valuesInUse(relation: TypedRelation, file: TypedFile, attribute: Attribute, typed: string) {
  const fits = matcherOf(typed);
  const counts = new Map<string, number>();
  for (const one of new Set([...relation.files, file])) {
    for (const [text, use] of one.usesOf(attribute)) {
      use.folded ??= fold(text);
      if (fits(use.folded)) counts.set(text, (counts.get(text) ?? 0) + use.count);
    }
  }
  for (const record of relation.numbers.replaced.keys()) {
    for (const { attribute: of, text } of everyValue(entryOf(relation.schema!, record).fields)) {
      if (of === attribute && counts.has(text)) counts.set(text, counts.get(text)! - 1);
    }
  }
  return counts;
}

export function settledEnd(relation: TypedRelation, link: Attribute): LinkEnd | undefined {
  const end = relation.endOf(link);
  return typeof end === 'object' && end.target.settle().schema ? end : undefined;
}

export interface LinkChoice {
  readonly key: string;
  readonly title: string;
  /** Both, to compare with what is typed. */
  readonly folded: string;
}

const choices = new WeakMap<NotedValue, LinkChoice>();

/** Every key that a link can have. */
export function linkChoices(relation: TypedRelation, link: Attribute): LinkChoice[] {
  const end = settledEnd(relation, link);
  const found: LinkChoice[] = [];
  for (const record of end?.target.liveRecords() ?? []) {
    for (const value of record.uniques) {
      if (value.attribute !== end!.key) continue;
      if (!choices.has(value)) {
        const title = end!.target.titleOf(record) || value.text;
        choices.set(value, { key: value.text, title, folded: fold(`${title} ${value.text}`) });
      }
      found.push(choices.get(value)!);
    }
  }
  return found;
}

/** The record that a link leads to, at its first line. */
export function targetOf(relation: TypedRelation, link: NotedValue): RecordLine | undefined {
  const end = settledEnd(relation, link.attribute);
  const record = end?.target.holderOf(end.key, link);
  return record && { relation: end!.target, record, line: record.line };
}

/** The links to a record, from its own relation and from those in the same folder. */
export function linksTo(target: TypedRelation, record: TypedRecord): RecordLine[] {
  const found: RecordLine[] = [];
  for (const relation of target.all.beside(target)) {
    const ends = (relation.schema?.all ?? []).map((attribute) => {
      const end = attribute.link && relation.endOf(attribute);
      return typeof end === 'object' && end.target === target ? end : undefined;
    });
    for (const from of ends.some(Boolean) ? relation.settle().liveRecords() : []) {
      for (const link of from.links) {
        const end = ends[link.attribute.index];
        if (end && target.holderOf(end.key, link) === record) found.push({ relation, record: from, line: link.line });
      }
    }
  }
  return found;
}

const OWN_NAMES: readonly string[] = [NAMES.schema, NAMES.stable, NAMES.changes, NAMES.additions];

/** The first files and folders that a half-typed path can go on to. A folder's path ends in a slash. */
export function pathsFrom({ folder }: TypedRelation, typed: string, most: number): string[] {
  const above = typed.slice(0, typed.lastIndexOf('/') + 1);
  const start = fold(typed.slice(above.length));
  const listed = resolve(folder, above);
  const names = (!typed.includes('\0') && unlessRefused(() => readdirSync(listed).sort())) || [];
  const isFolder = (name: string) => unlessRefused(() => statSync(join(listed, name)).isDirectory());
  return names
    .filter((name) => !name.startsWith('.') && fold(name).startsWith(start))
    .filter((name) => listed !== folder || !OWN_NAMES.includes(name))
    .slice(0, most)
    .map((name) => `${above}${name}${isFolder(name) ? '/' : ''}`);
}

/** The file that a record's path names, if it is there. */
export function fileAt({ folder }: TypedRelation, path: string): string | undefined {
  return new PathFinder(folder).find(path);
}

/** A small copy of a picture, and the size of the original. */
export async function previewOf(file: string, name: string) {
  return (await import('../../pictures/thumbnails.js')).drawThumbnail(file, { name, side: 300 });
}
