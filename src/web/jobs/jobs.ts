import * as history from './history.js';
import * as links from './links.js';
import * as pictures from './pictures.js';
import * as reading from './reading.js';
import * as reports from './reports.js';
import { targets } from './targets.js';
import * as writing from './writing.js';

/** All that a worker does. Each job takes a `JobContext` and plain data, and gives plain data. */
export const JOBS = { ...reading, ...pictures, ...reports, ...writing, ...history, ...links, targets };

export type JobName = keyof typeof JOBS;
export type InputOf<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[1];
export type OutputOf<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;
