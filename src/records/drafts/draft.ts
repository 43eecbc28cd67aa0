import { type Problem, QdbError } from '../../base/errors.js';
import { addTo } from '../../base/group-by.js';
import type { Schema } from '../../schema/schema.js';
import type { StoredRecord } from '../stored-record.js';
import { Assigned } from './assign.js';
import { readAssignments } from './assignments.js';
import { templateLines } from './template.js';

const MARK = '#qdb>';
const NOTE = /^[ \t]*#qdb>/;
const VERSIONS = /^#qdb> (?:opened at:|\+) (.*)/;
const OVERWRITE = /^#qdb> Overwrite version (\w+) of record (\d+)\?\s*yes\s*$/i;
const VERSIONS_A_LINE = 4;

const GUIDES = {
  add: [
    'Fill in, save and quit. Blank attributes, and groups with only defaults, are left out.',
    'Repeat a line or a group for another instance. A blank line starts another record.',
  ],
  edit: [
    'Edit, save and quit. A record that you take out of this file stays as it is.',
    'To delete one, change its "%0 V" to "%0 I". To add one, start it with "%0 V" and no number.',
  ],
};

const note = (text: string) => text.replace(/^/gm, `${MARK} `).concat('\n');

/** A stored comment that looks like a note gets one more `#` while it is in a draft. */
const escaped = (text: string) => text.replace(/(?<=^|\n)[ \t]*(?=#+qdb>)/g, '$&#');
const unescaped = (text: string) => text.replace(/((?:^|\n)[ \t]*)#(?=#+qdb>)/g, '$1');

/** The line whose answer, once the user has made it "yes", lets a draft replace someone else's version. */
export function overwriteQuestion({ id, version }: StoredRecord): string {
  return `Overwrite version ${version} of record ${id}? no`;
}

/** The last line of a draft's file, by which an editor finds the Schema. */
export function relationNote(folder: string): string {
  return note(`relation: ${JSON.stringify(folder)}`);
}

/** What the notes in a draft's file say of it. */
export function aboutDraft(file: string): { folder: string | undefined; purpose: Draft['purpose'] } {
  const quotedFolder = /^#qdb> relation: ("(?:[^"\\\p{Cc}]|\\["\\bfnrt]|\\u[\da-f]{4})*")/mu.exec(file)?.[1];
  return {
    folder: quotedFolder && JSON.parse(quotedFolder),
    purpose: /^#qdb> opened at:/m.test(file) ? 'edit' : 'add',
  };
}

/** Taking such lines for a new record would cut a record in two at a stray blank line. */
export const BELONGS_NOWHERE =
  'These lines belong to no record. Remove the blank line above them, or put "%0 V" there to make them a new record';

/** A problem, with more to say about it in the editor. */
export interface DraftProblem extends Problem {
  readonly detail?: string;
}

/** Records on their way through an editor. Its file also holds notes to the user, which are no part of any record. */
export class Draft {
  private constructor(
    readonly purpose: 'add' | 'edit',
    /** The records, without notes. */
    readonly text: string,
    /** The version at which each record was opened. */
    readonly versions: ReadonlyMap<number, string> = new Map(),
    /** For each line of `text`, its line in the file that it was read from. */
    readonly fileLines: readonly number[] = [],
  ) {}

  static of(records: readonly StoredRecord[]): Draft {
    const versions = new Map(records.map(({ id, version }) => [id, version]));
    return new Draft('edit', records.map(({ text }) => text).join('\n'), versions);
  }

  /** The file for a new record, with defaults and any `Name=value` filled in. */
  static async template(schema: Schema, assignments: readonly string[] = []): Promise<string> {
    const { instances } = new Assigned(await readAssignments(schema, assignments));
    return GUIDES.add.map(note).join('') + templateLines(schema.attributes, instances, note);
  }

  /** Whether a text has our notes in it, as a filled-in template does. */
  static isOne(file: string): boolean {
    return file.startsWith(MARK) || file.includes(`\n${MARK}`);
  }

  /** `known` versions count where the file no longer states one. */
  static read(purpose: Draft['purpose'], file: string, known: Draft['versions'] = new Map()): Draft {
    const lines = file.replace(/\n$/, '').split('\n');
    const stated = lines.flatMap((line) => [...(VERSIONS.exec(line)?.[1] ?? '').matchAll(/(\d+)@(\w+)/g)]);
    const versions = new Map([...stated.map(([, id, version]) => [Number(id), version!] as const), ...known]);
    for (const line of lines) {
      const [, version, id] = OVERWRITE.exec(line) ?? [];
      if (version) versions.set(Number(id), version);
    }
    if (purpose === 'add' && versions.size > 0) {
      throw new QdbError(
        'usage',
        'This text is an edit of stored records. Take it up with "qdb edit e REL --resume FILE".',
      );
    }
    const fileLines = lines.flatMap((line, at) => (NOTE.test(line) ? [] : at + 1));
    const text = fileLines.map((line) => `${lines[line - 1]}\n`).join('');
    return new Draft(purpose, unescaped(text), versions, fileLines);
  }

  equals({ text, versions }: Draft): boolean {
    const sameVersions = [...versions].every(([id, version]) => this.versions.get(id) === version);
    const [theirs, own] = [text, this.text].map((one) => one.replace(/(?<!\n)\n+$/, ''));
    return sameVersions && theirs === own;
  }

  /** The file for the editor, with each problem above its line; and the problems, with their lines in that file. */
  write(problems: readonly DraftProblem[] = []): { file: string; problems: Problem[] } {
    const refused = 'Nothing was saved. Mend each ERROR below, or quit without a change to stop and keep this text.';
    const lines = [...GUIDES[this.purpose], ...(problems.length > 0 ? [refused] : [])].map(note);
    const own = escaped(this.text).split(/(?<=\n)/);
    const byLine = new Map<number, DraftProblem[]>();
    for (const problem of problems) {
      const line = Math.min(problem.line ?? 1, own.length);
      addTo(byLine, line, problem);
    }
    const placed: Problem[] = [];
    for (const [index, line] of own.entries()) {
      const here = byLine.get(index + 1) ?? [];
      for (const { message, detail } of here) {
        lines.push(...note(`ERROR: ${message}${detail ? `\n${detail}` : ''}`).split(/(?<=\n)/));
      }
      lines.push(line);
      for (const { message } of here) placed.push({ message, line: lines.length });
    }
    return { file: lines.join('') + this.#versionNotes(), problems: placed };
  }

  /** With these in the file, it can be taken up again days later and still not overwrite anyone's change. */
  #versionNotes(): string {
    const pairs = [...this.versions].map(([id, version]) => `${id}@${version}`);
    let notes = '';
    for (let at = 0; at < pairs.length; at += VERSIONS_A_LINE) {
      notes += note(`${at === 0 ? 'opened at:' : '+'} ${pairs.slice(at, at + VERSIONS_A_LINE).join(' ')}`);
    }
    return notes;
  }
}
