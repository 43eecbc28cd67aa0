import { parseSchema } from '../schema/parse-schema.js';
import { readText, STANDARD_INPUT } from './terminal/read-text.js';

/** The text of a Schema that the command line names. A mistake is shown here, where the name of its file is known. */
export function readSchemaFile(file: string): string {
  return parseSchema(readText(file), file === '-' ? STANDARD_INPUT : file).text;
}
