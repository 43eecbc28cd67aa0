import { SaxesParser } from 'saxes';
import { messageOf, QdbError } from '../base/errors.js';

/** What a browser would show as a page, and run. */
const PAGE_NAMESPACE = /^http:\/\/www\.w3\.org\/(1999\/xhtml|2000\/svg|1998\/Math\/MathML|1999\/XSL\/Transform)$/;

export function jsonFault(text: string): string | undefined {
  try {
    JSON.parse(text);
    return undefined;
  } catch (error) {
    const wayOut = 'Put {{ }} inside quotes, or end it with "| json".';
    return `The result is not valid JSON: ${messageOf(error)}. ${wayOut}`;
  }
}

/** XML cannot carry a page's policy, so a template that nobody has vouched for may write nothing that a browser runs. */
export function xmlFault(text: string, template: string, isTrusted: boolean): string | undefined {
  const refuse = (what: string) => {
    if (isTrusted) return;
    const wayOut = 'If you trust it, copy it out of the relation, and name that file.';
    throw new QdbError('data', `${template} writes ${what}, by which a browser could run a script. ${wayOut}`);
  };
  let fault: string | undefined;
  const parser = new SaxesParser({ xmlns: true });
  parser.on('error', ({ message }) => {
    fault ??= `The result is not well-formed XML, at ${message}`;
  });
  parser.on('doctype', (declared) => /\[|html|svg/i.test(declared) && refuse('a DOCTYPE with declarations'));
  parser.on('processinginstruction', ({ target }) => target === 'xml-stylesheet' && refuse('a link to a stylesheet'));
  parser.on('opentag', ({ uri }) => PAGE_NAMESPACE.test(uri) && refuse(`an element of ${uri}`));
  parser.write(text).close();
  return fault;
}
