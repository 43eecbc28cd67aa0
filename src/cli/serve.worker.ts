import { takeJobs } from '../web/jobs/take-jobs.js';
import { loadPlugins } from './plugins.js';
import { OPEN_OPTIONS } from './with-relation.js';

loadPlugins(process.argv.slice(2)).then(() => takeJobs(OPEN_OPTIONS.features));
