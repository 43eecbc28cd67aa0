import type { CommandEntry } from './framework/command.js';

/** In the order of the help. Only the command that is run gets loaded. */
export const COMMANDS: readonly CommandEntry[] = [
  {
    name: 'new',
    summary: 'create a relation',
    programs: ['newdb', 'qnewdb'],
    load: () => import('./commands/new.js'),
  },
  {
    name: 'search',
    summary: 'find records by words and pictures',
    load: () => import('./commands/search.js'),
  },
  {
    name: 's',
    summary: 'answer a query on each line of input',
    programs: ['qs'],
    load: () => import('./commands/s.js'),
  },
  {
    name: 'sample',
    summary: 'show pictures spread over the collection',
    load: () => import('./commands/sample.js'),
  },
  {
    name: 'duplicates',
    summary: 'find copies of the same picture',
    load: () => import('./commands/duplicates.js'),
  },
  {
    name: 'add',
    summary: 'add records',
    programs: ['qadd'],
    load: () => import('./commands/add.js'),
  },
  {
    name: 'edit',
    summary: 'list, edit or delete what a query finds',
    programs: ['qedit'],
    load: () => import('./commands/edit.js'),
  },
  {
    name: 'set',
    summary: 'change values in all that a query finds',
    load: () => import('./commands/set.js'),
  },
  {
    name: 'delete',
    summary: 'delete what a query finds',
    load: () => import('./commands/delete.js'),
  },
  {
    name: 'check',
    summary: 'list every mistake, with its file and line',
    load: () => import('./commands/check.js'),
  },
  {
    name: 'stab',
    summary: 'merge the pending changes into Stable',
    programs: ['qstab', 'qstall'],
    load: () => import('./commands/stab.js'),
  },
  {
    name: 'serve',
    summary: 'browse, search and edit in a web browser',
    load: () => import('./commands/serve.js'),
  },
  {
    name: 'index',
    summary: 'bring all that is derived up to date',
    programs: ['qindex'],
    load: () => import('./commands/index.js'),
  },
  {
    name: 'keys',
    summary: 'rebuild the table of record positions',
    programs: ['qkeys'],
    load: () => import('./commands/keys.js'),
  },
  {
    name: 'info',
    summary: 'describe a relation and its indexes',
    load: () => import('./commands/info.js'),
  },
  {
    name: 'dump',
    summary: 'print a derived file as text',
    load: () => import('./commands/dump.js'),
  },
  {
    name: 'model',
    summary: 'install the model of the feature neural',
    load: () => import('./commands/model.js'),
  },
  {
    name: 'import',
    summary: 'bring in tables, records or pictures',
    load: () => import('./commands/import.js'),
  },
  {
    name: 'export',
    summary: 'write records in another format',
    load: () => import('./commands/export.js'),
  },
  {
    name: 'conv',
    summary: 'convert a Qddb folder, or its presentation form',
    programs: ['qconv'],
    load: () => import('./commands/conv.js'),
  },
  {
    name: 'sql',
    summary: 'query and change records in SQL',
    programs: ['qsql'],
    load: () => import('./commands/sql.js'),
  },
  {
    name: 'report',
    summary: 'make a catalog, labels, letters, mail or a summary',
    load: () => import('./commands/report.js'),
  },
  {
    name: 'schemamod',
    summary: 'change the Schema, and the records with it',
    programs: ['qschemamod'],
    load: () => import('./commands/schemamod.js'),
  },
  {
    name: 'merge',
    summary: "merge two people's records, as git's merge driver",
    load: () => import('./commands/merge.js'),
  },
  {
    name: 'QbMkDbs',
    summary: 'create and fill a QBIC catalog',
    programs: ['QbMkDbs'],
    load: () => import('./classic/qbmkdbs.js'),
  },
  {
    name: 'QbQBE',
    summary: 'query a QBIC catalog by example',
    programs: ['QbQBE'],
    load: () => import('./classic/qbqbe.js'),
  },
  {
    name: 'QbMkThmb',
    summary: "make QBIC's thumbnails",
    programs: ['QbMkThmb'],
    load: () => import('./classic/qbmkthmb.js'),
  },
  {
    name: 'QbDumpDb',
    summary: "print a QBIC catalog's feature tables",
    programs: ['QbDumpDb'],
    load: () => import('./classic/qbdumpdb.js'),
  },
  {
    name: 'completion',
    summary: 'print a completion script for bash or zsh',
    load: () => import('./commands/completion.js'),
  },
];
