// What the classic programs, from QbMkDbs to QbQBE, need of this folder.
export type { CatalogAddMode } from './add-pictures.js';
export { Catalog, type CatalogOptions } from './catalog.js';
export { type CatalogQuery, catalogQueryFromString, catalogQueryToString } from './catalog-query.js';
export { allClasses, classOf, featureOf, featureOfTable, knownFeatures, TEXT_CLASS } from './classes.js';
export { folderOf, holdsRelation } from './database.js';
export { requireWritable, SearchPaths, VARIABLES } from './environment.js';
export { exampleIn, isPicker } from './example.js';
export { featureText, wordsIn } from './feature-text.js';
export { keyOf, lookUpAll, partKeys, partNames } from './keys.js';
export { lacksFeature } from './lacking-features.js';
export { checkThumbnailFormat, qbicThumbnail } from './thumbnail.js';
