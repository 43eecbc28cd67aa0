import { NO_BYTES, utf8Text } from '../base/bytes.js';
import { hexFingerprint } from '../base/hashing.js';
import { NAMES } from './names.js';
import { inodeOf, markOfContent } from './stamp.js';
import type { Storage } from './storage.js';

/** One file that a write replaces or removes. */
export interface Step {
  /** Within the relation. */
  readonly name: string;
  /** The new content's file in the work folder. Absent for a removal. */
  readonly draft?: string;
  /** `contentMark` of the file as the writer saw it. */
  readonly expected: string;
  /** And of the draft. */
  readonly written?: string;
  /** On the first step, if the write is part of one to several relations. */
  readonly decidedBy?: Decision;
}

/** The file whose arrival makes a write to several relations take effect. */
export interface Decision {
  /** In a work folder. */
  readonly file: string;
  /** The relation that has it, by its name in the same folder. Absent in that relation's own journal. */
  readonly relation?: string;
}

export const DECISION_FILE = /^decided\.[\w-]+$/;

/** Whether it is the name of something in a folder, and no path that leads elsewhere. */
export function isPlainName(name: unknown): name is string {
  return typeof name === 'string' && /^(?!\.\.?$)[^/\\\0]+$/.test(name);
}

/** The system resolves the `..`, so this holds by whatever link the relation was reached. */
export function folderBeside(folder: string, name: string): string {
  return `${folder}/../${name}`;
}

export function decisionPath(folder: string, { file, relation }: Decision): string {
  return draftPath(relation === undefined ? folder : folderBeside(folder, relation), file);
}

const LARGEST_HASHED = 1024 * 1024;

/**
 * Tells one content of a file from another; empty if it is not there. Small files go by their bytes, since
 * times can be too coarse to differ and do not survive a copy.
 */
export function contentMark(storage: Storage, path: string): string {
  const mark = markOfContent(storage.stamp(path));
  if (!mark || Number.parseInt(mark, 10) > LARGEST_HASHED) return mark;
  const bytes = storage.readFile(path);
  return bytes ? hexFingerprint(bytes) : '';
}

/** Whether a step's draft has yet to be moved. After a power cut it can be in its place and still among the drafts. */
function waits(storage: Storage, folder: string, { name, draft, expected, written }: Step): boolean {
  if (draft === undefined) return true;
  const [inode, target] = [inodeOf(storage.stamp(draftPath(folder, draft))), `${folder}/${name}`];
  if (inode === undefined || (inode !== '0' && inode === inodeOf(storage.stamp(target)))) return false;
  return written === expected || contentMark(storage, target) !== written;
}

const OWN_FILE = /^(Schema|Stable|Additions\/NextNumber|(Changes|Additions)\/\d+|\.qdb-history\/head)$/;

/** A journal can arrive with a copied relation, so it may name only the relation's own files. */
function isStep(step: Partial<Step> | null): step is Step {
  return (
    OWN_FILE.test(String(step?.name)) &&
    /^[\w-]+$/.test(String(step?.draft)) &&
    typeof step?.expected === 'string' &&
    (step.decidedBy === undefined || isDecision(step.decidedBy))
  );
}

function isDecision(decision: Partial<Decision> | null): boolean {
  const { file, relation } = decision ?? {};
  return DECISION_FILE.test(String(file)) && (relation === undefined || isPlainName(relation));
}

export function draftPath(folder: string, draft: string): string {
  return `${folder}/${NAMES.work}/${draft}`;
}

/**
 * What is left to do of a write of several files that has taken effect, which it does when its first
 * draft is moved into place, or its decision is there. A step whose file someone has edited since is left out: the edit stands.
 */
export function unfinishedSteps(storage: Storage, folder: string): { all: Step[]; steps: Step[]; overtaken: Step[] } {
  const steps = readJournal(storage, folder);
  const left =
    steps[0] && hasTakenEffect(storage, folder, steps[0]) ? steps.filter((step) => waits(storage, folder, step)) : [];
  const asExpected = new Set(left.filter((step) => contentMark(storage, `${folder}/${step.name}`) === step.expected));
  return { all: steps, steps: [...asExpected], overtaken: left.filter((step) => !asExpected.has(step)) };
}

/** The decision is removed only after the first draft has been moved, so it has to be looked for first. */
function hasTakenEffect(storage: Storage, folder: string, first: Step): boolean {
  const isDecided = first.decidedBy !== undefined && storage.stamp(decisionPath(folder, first.decidedBy)).isFile;
  return isDecided || !waits(storage, folder, first);
}

export function readJournal(storage: Storage, folder: string): Step[] {
  const path = `${folder}/${NAMES.journal}`;
  return storage.stamp(path).mark ? parseJournal(storage.readFile(path)) : [];
}

function parseJournal(bytes = NO_BYTES): Step[] {
  try {
    const steps: unknown = JSON.parse(utf8Text(bytes));
    return Array.isArray(steps) && steps.every(isStep) ? steps : [];
  } catch {
    // It is synced before its write takes effect, so a torn one belongs to a write that never did.
    return [];
  }
}
