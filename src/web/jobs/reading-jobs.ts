import * as counts from './counts.js';
import * as links from './links.js';
import * as reading from './reading.js';

/** The jobs that a published site runs in the browser too. They are portable, and take a `ReadingContext`. */
export const READING_JOBS = { ...reading, ...links, ...counts };
