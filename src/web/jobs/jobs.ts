import * as cleaning from './cleaning.js';
import * as duplicates from './duplicates.js';
import * as forms from './forms.js';
import * as history from './history.js';
import * as iiif from './iiif.js';
import { addPhotographs } from './photographs.js';
import * as pictures from './pictures.js';
import { READING_JOBS } from './reading-jobs.js';
import * as reports from './reports.js';
import * as serving from './serving.js';
import { targets } from './targets.js';
import * as writing from './writing.js';

/** All that a worker does. Each job takes a `JobContext` and plain data, and gives plain data. */
export const JOBS = {
  ...READING_JOBS,
  ...serving,
  ...pictures,
  ...iiif,
  ...duplicates,
  ...reports,
  ...writing,
  ...cleaning,
  ...forms,
  addPhotographs,
  ...history,
  targets,
};

export type JobName = keyof typeof JOBS;
export type InputOf<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[1];
export type OutputOf<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;
