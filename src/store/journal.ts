import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { unlessMissing } from '../base/errors.js';
import { NAMES } from './names.js';

/** One file that a write replaces or removes. */
export interface Step {
  /** Within the relation. */
  readonly name: string;
  /** The new content's file in the work folder. Absent for a removal. */
  readonly draft?: string;
  /** `contentMark` of the file as the writer saw it. */
  readonly expected: string;
}

/** Tells one version of a file from another, and unlike a stamp survives renaming and linking. */
export function contentMark(path: string): string {
  const stats = unlessMissing(() => statSync(path, { bigint: true, throwIfNoEntry: false }));
  return stats ? `${stats.size}:${stats.mtimeNs}` : '';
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
export function unfinishedSteps(folder: string): { steps: Step[]; overtaken: Step[] } {
  const path = join(folder, NAMES.journal);
  const steps = existsSync(path) ? parseJournal(unlessMissing(() => readFileSync(path, 'utf8'))) : [];
  const waits = (step: Step) => step.draft === undefined || existsSync(draftPath(folder, step.draft));
  const left = steps[0] === undefined || waits(steps[0]) ? [] : steps.filter(waits);
  const asExpected = left.filter((step) => contentMark(join(folder, step.name)) === step.expected);
  return { steps: asExpected, overtaken: left.filter((step) => !asExpected.includes(step)) };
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
