import { makeReport } from '../../src/index.js';
import { relationOf } from '../support/relations.js';
import { writeFiles } from '../support/scratch.js';

async function filesOf(relation, template, options = {}) {
  const files = [];
  for await (const file of makeReport(relation, template, options)) files.push(file);
  return files;
}

/** A scratch relation, with `fill` for what a template of its own makes of it. */
export async function reporter(schema, records, files = {}) {
  const { relation, folder } = await relationOf(schema, records, files);
  const warnings = [];
  const report = (template, options) =>
    filesOf(relation, template, { onWarning: (message) => warnings.push(message), ...options });
  const fill = async (source, { kind = 'txt', ...options } = {}) => {
    writeFiles(folder, { [`Templates/a-${kind}.${kind}.liquid`]: source });
    return (await report(`a-${kind}`, options)).map(({ text }) => text).join('');
  };
  return { relation, folder, warnings, report, fill };
}

/** What a reader sees of a page, with `|` after each cell. */
export function visible(page) {
  return page
    .replace(/<(style|title)>.*?<\/\1>/gs, '')
    .replace(/<\/t[dh]>/g, '|')
    .replace(/<\/(p|tr|h\d)>/g, ' ')
    .replace(/<[^>]*>/g, '')
    .replace(/\s+/g, ' ');
}
