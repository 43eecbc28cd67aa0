import { NAMES } from '../../reading/names.js';
import { BELONGS_NOWHERE, type Draft } from '../../records/drafts/draft.js';
import { leadsNowhere, makesCycle } from '../../records/links/link-faults.js';
import { ParentLinks } from '../../records/links/parent-links.js';
import { type Attribute, withRole } from '../../schema/schema.js';
import { fitTogether, looksCutOff, numberIsTaken, numberProblem } from '../record-checks.js';
import { notUnique } from '../writing/unique-values.js';
import { settledEnd } from './look-ups.js';
import type { NotedValue, TypedRecord } from './paragraph.js';
import type { TypedFile } from './typed-file.js';
import type { LinkEnd, TypedRelation } from './typed-relation.js';

/** An `error` is what `qdb check` lists. It warns of `cut` and `taken`, and says nothing of the rest. */
export type MarkKind = 'error' | 'cut' | 'taken' | 'unnumbered' | 'pending' | 'edited-twice' | 'path-from-here';

export interface Mark {
  /** In the file, from 0. */
  readonly line: number;
  readonly kind: MarkKind;
  readonly message: string;
}

function parentLinksIn(relation: TypedRelation, parent: Attribute, key: Attribute): ParentLinks {
  const records = relation.liveRecords();
  function* held(among: 'uniques' | 'links', attribute: Attribute) {
    for (const record of records) {
      for (const value of record[among]) if (value.attribute === attribute) yield { id: record.id!, text: value.text };
    }
  }
  return new ParentLinks(key, held('uniques', key), held('links', parent));
}

/** Gathers the marks of one file. It goes over every record at each keystroke, so it parses none. */
class Marker {
  readonly marks: Mark[] = [];
  /** By the index of each link. Why one cannot be followed is marked in the Schema. */
  readonly #ends: (LinkEnd | undefined)[];

  constructor(private readonly relation: TypedRelation) {
    this.#ends = (relation.settle().schema?.all ?? []).map((one) => one.link && settledEnd(relation, one));
  }

  stored({ records }: TypedFile): void {
    const { relation } = this;
    const parent = relation.schema && withRole(relation.schema, 'parent');
    const parents = parent && parentLinksIn(relation, parent, this.#ends[parent.index]!.key);
    for (let at = 0; at < records.length; at++) {
      const record = records[at]!;
      const { id } = record;
      if (record.replacedBy) this.#replaced(record);
      if (record.kind === 'record' && id === undefined) continue;
      for (const { line, message } of record.faults) this.#add(record, line, 'error', message);
      const problem = numberProblem(record.number, relation.numbers.unnumbered);
      if (problem) this.#add(record, record.line, 'error', problem);
      if (id === undefined) continue;
      if (record.number !== id) this.#unnumbered(record, records[at - 1]);
      for (const { line, message } of record.pathFaults) this.#add(record, line, 'error', message);
      for (const value of record.uniques) {
        const holder = relation.holderOf(value.attribute, value)!;
        if (holder !== record)
          this.#add(record, value.line, 'error', notUnique(value.attribute, value.text, holder.id));
      }
      for (const link of record.links) {
        if (this.#isBroken(link)) this.#add(record, link.line, 'error', leadsNowhere(link.attribute, link.text));
        const way = link.attribute === parent && parents!.cycleThrough(id, link.text);
        if (way) this.#add(record, link.line, 'error', makesCycle(link.attribute, way));
      }
    }
  }

  /** A draft's records stand in for the stored ones of their numbers, and may link to each other. */
  draft({ records }: TypedFile, purpose: Draft['purpose']): void {
    const { relation } = this;
    const edited = new Set(purpose === 'edit' ? records.flatMap(({ number }) => number ?? []) : []);
    const own = new Map<NotedValue['holding'], TypedRecord>();
    for (const record of records) {
      if (purpose === 'edit' && !record.hasHeader) {
        this.#add(record, record.line, 'error', BELONGS_NOWHERE);
        continue;
      }
      for (const { line, message } of record.faults) this.#add(record, line, 'error', message);
      // A draft's paths may also start from the folder that the command was run in.
      for (const { line, message } of record.pathFaults) this.#add(record, line, 'path-from-here', message);
      for (const value of record.uniques) {
        const stored = relation.holderOf(value.attribute, value);
        const holder = stored && !edited.has(stored.id!) ? stored : (own.get(value.holding) ?? record);
        own.set(value.holding, holder);
        const id = holder.id ?? (purpose === 'edit' ? holder.number : undefined);
        if (holder !== record) this.#add(record, value.line, 'error', notUnique(value.attribute, value.text, id));
      }
    }
    for (const record of records) {
      for (const link of record.links.filter((one) => this.#isBroken(one) && !own.has(one.holding))) {
        this.#add(record, link.line, 'error', leadsNowhere(link.attribute, link.text));
      }
    }
  }

  #isBroken(link: NotedValue): boolean {
    const end = this.#ends[link.attribute.index];
    return end !== undefined && !end.target.holderOf(end.key, link);
  }

  #replaced(record: TypedRecord): void {
    const waits = `This record has a pending change in ${record.replacedBy}`;
    if (this.relation.numbers.replaced.get(record)) {
      const message = `${waits}, and was also edited here. The two are merged if they can be; "qdb check" tells if they clash`;
      this.#add(record, record.line, 'edited-twice', message);
    } else {
      const message = `${waits}, which is what queries show. Edit it there, or run "qdb stab" first`;
      this.#add(record, record.line, 'pending', message);
    }
  }

  #unnumbered(record: TypedRecord, above: TypedRecord | undefined): void {
    const { line, number, hasHeader, paragraph } = record;
    const id = record.id!;
    if (number !== undefined) this.#add(record, line, 'taken', numberIsTaken(number, id));
    else if (hasHeader || paragraph.fileName.endsWith(`/${id}`)) return;
    else if (above?.kind === 'record' && fitTogether(above.attributes, record.attributes)) {
      this.#add(record, line, 'cut', looksCutOff(id));
    } else if (paragraph.fileName === NAMES.stable) {
      this.#add(record, line, 'unnumbered', `This record has no "%0" line, and goes by ${id} for now`);
    }
  }

  #add({ paragraph }: TypedRecord, line: number, kind: MarkKind, message: string): void {
    this.marks.push({ line: paragraph.firstLine + line, kind, message });
  }
}

/** The marks of one of a relation's open files, or with a `purpose` of a draft, in the order of their lines. */
export function marksOf(relation: TypedRelation, file: TypedFile, purpose?: Draft['purpose']): Mark[] {
  const marker = new Marker(relation);
  if (purpose) marker.draft(file, purpose);
  else marker.stored(file);
  return marker.marks.sort((a, b) => a.line - b.line);
}
