import { hexFingerprint } from '../base/hashing.js';

// Two clones can give one number to two records, so a number does not say which record a text is. These comment lines
// do. They are described in docs/format.md.
const MARK = /^[ \t]*# identity ([0-9a-f]{8}-(?:[a-z]{8}|\d+)) of record (\d+)[ \t]*\n/gm;
const FORMER_NUMBER = /^# was record (\d+) until a merge\n/gm;

/** What the line `# identity ID of record NUMBER` says. */
export interface Mark {
  /** A digest of the record's lines when it was marked, a hyphen, and then random letters or the number it had. */
  readonly id: string;
  /** Under any other number the line may have been copied from another record. */
  readonly number: number;
}

/** A record's lines, taken apart into what tells which record it is and what it says. */
export interface Identified {
  readonly mark: Mark | undefined;
  /** The numbers that merges have taken from it, the latest first. */
  readonly formerNumbers: readonly number[];
  /** All other lines. */
  readonly content: string;
}

export function identify(lines: string): Identified {
  if (!lines.includes('# ')) return { mark: undefined, formerNumbers: [], content: lines };
  const [first] = lines.matchAll(MARK);
  return {
    mark: first && { id: first[1]!, number: Number(first[2]) },
    formerNumbers: [...lines.matchAll(FORMER_NUMBER)].map(([, number]) => Number(number)),
    content: lines.replace(MARK, '').replace(FORMER_NUMBER, ''),
  };
}

/** The lines that go below the `%0` line. */
export function formatIdentified({ mark, formerNumbers, content }: Identified): string {
  const notes = formerNumbers.map((number) => `# was record ${number} until a merge\n`).join('');
  return (mark ? `# identity ${mark.id} of record ${mark.number}\n` : '') + notes + content;
}

const digestOf = (content: string) => hexFingerprint(content).slice(0, 8);

/** The id for a record that is marked late. Every clone that marks the same record comes to the same id. */
export function derivedId(content: string, number: number): string {
  return `${digestOf(content)}-${number}`;
}

/** The number in a derived id. Undefined if the record has had this id since it was made. */
export function numberInId(id: string): number | undefined {
  return /-\d+$/.test(id) ? Number(id.slice(id.indexOf('-') + 1)) : undefined;
}

/** Whether a record said just this when it was given the id. */
export function isTextOfId(content: string, id: string): boolean {
  return id.startsWith(digestOf(content));
}

function partsOf(numbered: string): [header: string, body: Identified] {
  const bodyStart = numbered.indexOf('\n') + 1;
  return [numbered.slice(0, bodyStart), identify(numbered.slice(bodyStart))];
}

/** As `identify`, for a text that starts with its `%0` line. */
export function identifyRecord(numbered: string): Identified {
  return partsOf(numbered)[1];
}

/** A new record's text with a mark of its own, in place of any that was copied in with its lines. */
export function withNewMark(numbered: string, number: number): string {
  const [header, { content }] = partsOf(numbered);
  const letters = Array.from({ length: 8 }, () => String.fromCharCode(0x61 + Math.random() * 26)).join('');
  const mark = { id: `${digestOf(content)}-${letters}`, number };
  return header + formatIdentified({ mark, formerNumbers: [], content });
}

/** A record's new text with the mark of its old one, which is easily lost when lines are pasted over. */
export function withMarkOf(old: string, numbered: string): string {
  const [[, { mark }], [header, body]] = [partsOf(old), partsOf(numbered)];
  return mark && mark.id !== body.mark?.id ? header + formatIdentified({ ...body, mark }) : numbered;
}

/** Whether two texts under one number may be two records, one of which a merge has put in the other's place. */
export function mayBeOtherRecords(a: string, b: string): boolean {
  return identify(a).mark?.id !== identify(b).mark?.id;
}
