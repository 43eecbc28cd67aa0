import type { CommandEntry } from './framework/command.js';

function command(name: string, summary: string, load: CommandEntry['load'], ...programs: string[]): CommandEntry {
  return { name, summary, load, programs };
}

/** As the help lists them. It does so without loading any, and only the command that is run gets loaded. */
export const COMMANDS_BY_JOB = {
  Find: [
    command('search', 'find records by words and pictures', () => import('./commands/search.js')),
    command('s', 'answer a query on each line of input', () => import('./commands/s.js'), 'qs'),
    command('sample', 'show pictures spread over the collection', () => import('./commands/sample.js')),
    command('serve', 'browse, search and edit in a web browser', () => import('./commands/serve.js')),
    command('sql', 'query and change records in SQL', () => import('./commands/sql.js'), 'qsql'),
  ],
  Change: [
    command('new', 'create a relation', () => import('./commands/new.js'), 'newdb', 'qnewdb'),
    command('add', 'add records', () => import('./commands/add.js'), 'qadd'),
    command('edit', 'list, edit or delete what a query finds', () => import('./commands/edit.js'), 'qedit'),
    command('set', 'change values in all that a query finds', () => import('./commands/set.js')),
    command('attach', 'give records the files named by their numbers', () => import('./commands/attach.js')),
    command('delete', 'delete what a query finds', () => import('./commands/delete.js')),
    command(
      'schemamod',
      'change the Schema, and the records with it',
      () => import('./commands/schemamod.js'),
      'qschemamod',
    ),
  ],
  'Clean up': [
    command(
      'spellings',
      'find values typed in several ways, and make them one',
      () => import('./commands/spellings.js'),
    ),
    command('replace', 'replace text inside values', () => import('./commands/replace.js')),
    command(
      'duplicates',
      'find copies of a picture, or records entered twice',
      () => import('./commands/duplicates.js'),
    ),
    command('combine', 'make one record of two', () => import('./commands/combine.js')),
    command('extract', 'turn typed names into a linked relation', () => import('./commands/extract.js')),
  ],
  'Look back': [
    command('log', 'list the changes that were made', () => import('./commands/log.js')),
    command('diff', 'show what has changed, by record and attribute', () => import('./commands/diff.js')),
    command('undo', 'take back a change, even one made in an editor', () => import('./commands/undo.js')),
    command('redo', 'take back an undo', () => import('./commands/redo.js')),
  ],
  'Bring in and take out': [
    command('import', 'bring in tables, records or pictures', () => import('./commands/import.js')),
    command('conv', 'convert a Qddb folder, or its presentation form', () => import('./commands/conv.js'), 'qconv'),
    command('export', 'write records in another format', () => import('./commands/export.js')),
    command('report', 'make a catalog, labels, letters, mail or a summary', () => import('./commands/report.js')),
    command('publish', 'make a static site that searches by words and pictures', () => import('./commands/publish.js')),
  ],
  'Look after': [
    command('check', 'list every mistake, with its file and line', () => import('./commands/check.js')),
    command('info', 'describe a relation and its indexes', () => import('./commands/info.js')),
    command('stab', 'merge the pending changes into Stable', () => import('./commands/stab.js'), 'qstab', 'qstall'),
    command('merge', "merge two people's records, as git's merge driver", () => import('./commands/merge.js')),
    command('index', 'bring all that is derived up to date', () => import('./commands/index.js'), 'qindex'),
    command('keys', 'rebuild the table of record positions', () => import('./commands/keys.js'), 'qkeys'),
    command('dump', 'print a derived file as text', () => import('./commands/dump.js')),
  ],
  'Set up': [
    command('model', 'install the models of the features neural and meaning', () => import('./commands/model.js')),
    command('lsp', 'give a text editor marks, completions and more', () => import('./commands/lsp.js')),
    command('completion', 'print a completion script for bash or zsh', () => import('./commands/completion.js')),
  ],
  QBIC: [
    command('QbMkDbs', 'create and fill a QBIC catalog', () => import('./classic/qbmkdbs.js'), 'QbMkDbs'),
    command('QbQBE', 'query a QBIC catalog by example', () => import('./classic/qbqbe.js'), 'QbQBE'),
    command('QbMkThmb', "make QBIC's thumbnails", () => import('./classic/qbmkthmb.js'), 'QbMkThmb'),
    command('QbDumpDb', "print a QBIC catalog's feature tables", () => import('./classic/qbdumpdb.js'), 'QbDumpDb'),
  ],
};

export const COMMANDS = Object.values(COMMANDS_BY_JOB).flat();
