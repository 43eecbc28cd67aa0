import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unlessMissing } from '../base/errors.js';
import { NAMES } from './names.js';
import { markOfContent, stampFile } from './stamp.js';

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
}

export function contentMark(path: string): string {
  return markOfContent(stampFile(path));
}

const OWN_FILE = /^(Schema|Stable|Additions\/NextNumber|(Changes|Additions)\/\d+)$/;

/** A journal can arrive with a copied relation, so it may name only the relation's own files. */
function isStep(step: Partial<Step> | null): step is Step {
  return (
    OWN_FILE.test(String(step?.name)) && /^[\w-]+$/.test(String(step?.draft)) && typeof step?.expected === 'string'
  );
}

export function draftPath(folder: string, draft: string): string {
  return join(folder, NAMES.work, draft);
}

/**
 * What is left to do of a write of several files that has taken effect, which it does when its first
 * draft is moved into place. A step whose file someone has edited since is left out: the edit stands.
 */
export function unfinishedSteps(folder: string): { all: Step[]; steps: Step[]; overtaken: Step[] } {
  const path = join(folder, NAMES.journal);
  const steps = existsSync(path) ? parseJournal(unlessMissing(() => readFileSync(path, 'utf8'))) : [];
  // After a power cut a file can be in its place and still be listed among the drafts.
  const waits = ({ name, draft, written }: Step) =>
    draft === undefined || (existsSync(draftPath(folder, draft)) && contentMark(join(folder, name)) !== written);
  const left = steps[0] === undefined || waits(steps[0]) ? [] : steps.filter(waits);
  const asExpected = left.filter((step) => contentMark(join(folder, step.name)) === step.expected);
  return { all: steps, steps: asExpected, overtaken: left.filter((step) => !asExpected.includes(step)) };
}

function parseJournal(text = ''): Step[] {
  try {
    const steps: unknown = JSON.parse(text);
    return Array.isArray(steps) && steps.every(isStep) ? steps : [];
  } catch {
    // It is synced before its write takes effect, so a torn one belongs to a write that never did.
    return [];
  }
}
