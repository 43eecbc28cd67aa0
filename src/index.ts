export { type ErrorCode, type Problem, QdbError, type TextSpan } from './base/errors.js';
export type { Progress } from './base/reporter.js';
export type { ExportFormat } from './exchange/export-formats.js';
export type { ColumnType, ImportFormat, ImportOptions, ImportReport, ImportSource } from './exchange/import-options.js';
export { type ExportOptions, exportRecords, importRecords } from './exchange/library.js';
export type { Operation, Origin } from './history/operation.js';
export type { Picture } from './pictures/features/feature.js';
export type { PictureMatch } from './pictures/picture-match.js';
export type { Thumbnail } from './pictures/thumbnails.js';
export type { UserFeature } from './pictures/user-feature.js';
export type { CatalogAddMode, CatalogAddReport, CatalogPicture } from './qbic/add-pictures.js';
export { Catalog, type CatalogOptions } from './qbic/catalog.js';
export type { CatalogEntry } from './qbic/catalog-entry.js';
export { type CatalogQuery, catalogQueryFromString, catalogQueryToString } from './qbic/catalog-query.js';
export { type FeatureParameters, featureParametersFromString, featureParametersToString } from './qbic/parameters.js';
export type { CatalogHit } from './qbic/rank.js';
export { type QbicThumbnailOptions, qbicThumbnail } from './qbic/thumbnail.js';
export type { Suggestion } from './query/advice/suggestions.js';
export type { Hit, SearchOptions } from './query/answer.js';
export type { QueryInputs } from './query/context.js';
export type { PlanStep } from './query/evaluate.js';
export type { FacetValue } from './query/facets.js';
export type { Highlight } from './query/highlights.js';
export { KeyList } from './query/key-list.js';
export type { SpellingGroup } from './query/spellings/spellings.js';
export type { AttributeChange } from './records/attribute-changes.js';
export type { RecordInput } from './records/input.js';
export type { MergeConflict, Renumbering } from './records/merge/merge-versions.js';
export type { StoredRecord } from './records/stored-record.js';
export type { TextValues, TypedValues } from './records/values.js';
export type { AmongOptions } from './relation/cleaning/alike-values.js';
export type { CombineReport } from './relation/cleaning/combine.js';
export type { ReplaceOptions } from './relation/cleaning/replace.js';
export type { RespellOptions } from './relation/cleaning/respell.js';
export type { AttachOptions, AttachReport } from './relation/files/attach.js';
export { mergeFiles } from './relation/git/merge.js';
export type { MergeOptions, MergeReport } from './relation/git/merge-files.js';
export type { Difference } from './relation/history/differences.js';
export type { ForgetOptions, ForgetReport } from './relation/history/forget.js';
export type { DeletedRecord, DiffOptions, LoggedOperation, LogOptions } from './relation/history/log.js';
export type { UndoOptions, UndoReport } from './relation/history/undo.js';
export type { IndexOptions } from './relation/indexing.js';
export type { RelationInfo } from './relation/info.js';
export type { FollowedLink } from './relation/link-targets.js';
export type { ExtractOptions, ExtractReport } from './relation/links/extract/extract.js';
export type { OpenOptions } from './relation/open.js';
export type { Page, PageOptions } from './relation/page.js';
export type { FeatureData } from './relation/pictures/data.js';
export type { Duplicate } from './relation/pictures/duplicates.js';
export type { FeatureDescription, FeatureInfo, PicturesInfo } from './relation/pictures/info.js';
export type { BrokenLink, RelinkOptions } from './relation/pictures/relink.js';
export type { SampleOptions } from './relation/pictures/sample.js';
export type { ThumbnailOptions } from './relation/pictures/shown.js';
export { Relation } from './relation/relation.js';
export type { SavedSearch } from './relation/saved-searches.js';
export type { ChangeSchemaOptions, SchemaChange } from './relation/schema-change/change-schema.js';
export type { BatchOptions, BatchReport, Revision } from './relation/writing/by-query.js';
export type { StabilizeOptions } from './relation/writing/saving/save.js';
export type { ChangeOptions, Transaction } from './relation/writing/transaction.js';
export type { WriteOptions } from './relation/writing/write.js';
export {
  makeReport,
  type ReportFile,
  type ReportOptions,
  type ReportTemplate,
  reportTemplates,
} from './reports/library.js';
export type { Attribute, AttributeDefinition, AttributeType, Schema, SchemaDefinition } from './schema/schema.js';
export type { Value } from './schema/values.js';
