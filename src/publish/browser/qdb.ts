import type * as Library from './library.js';
import { loadCode, SiteFiles } from './loader.js';

/* The module `SITE/qdb.js`, for the owner's own pages. */

const site = await SiteFiles.at(new URL('.', import.meta.url));
const library = await loadCode<typeof Library>(site, 'library');

export const { KeyList, QdbError } = library;
export const Relation = library.relationOn(() => site.latest());
