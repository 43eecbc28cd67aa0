import { sharedFolder } from './server.js';

const records = (...texts) => texts.map((text, at) => `%0 V ${at + 1}\n${text.replaceAll(' | ', '\n')}\n`).join('\n');

export const MARKUP = '<img src=x onerror="alert(1)">';

/** Works with makers, a thesaurus, parts and files, and loans of those works. */
export const linkedFolder = (files = {}) =>
  sharedFolder({
    'people/Schema': `Public = "not Name:hidden"
      Name role "title" required  Code unique  Born type integer role "date"  Teacher type link "." by "Code"
      Phone access "private"`,
    'people/Stable': records(
      'Name: Anna Vale | Code: vale-a | Born: 1775 | Teacher: moss | Phone: 555-0101',
      'Name: Tom Vale | Code: vale-t | Born: 1820',
      'Name: Ida Moss | Code: moss | Born: 1740',
      'Name: Hidden Vale | Code: secret',
      `Name: ${MARKUP} | Code: a "b" \\ c`,
      'Name: Keyless Vale',
    ),
    'terms/Schema': 'Name role "title"  Id type integer unique  Broader type link "." by "Id" role "parent"',
    'terms/Stable': records(
      'Name: animals | Id: 10',
      'Name: birds | Id: 11 | Broader: 10',
      'Name: crane | Id: 12 | Broader: 11',
      'Name: horse | Id: 13 | Broader: 10',
      'Name: machines | Id: 20',
      'Name: crane | Id: 21 | Broader: 20',
    ),
    'works/Schema': `Title role "title"  Number unique role "number"  Maker type link "people" by "Code" role "maker" *
      Subject type link "terms" by "Id" *  PartOf type link "." by "Number" role "parent"
      Deed type file *  Valuation type file access "private"`,
    'works/Stable': records(
      'Title: Sketchbook | Number: S1 | Maker: vale-a | Deed: deeds/gift (ä).html | Deed: deeds/lost.pdf | Valuation: deeds/worth.txt',
      'Title: Marsh | Number: S1/10 | Maker: vale-a | Subject: 12 | Subject: 13 | PartOf: S1',
      'Title: Stable yard | Number: S1/2 | Maker: vale-t | Maker: moss | Subject: 13 | PartOf: S1',
      'Title: Docks | Number: S1/2/1 | Maker: nobody | Subject: 21 | PartOf: S1/2 | Deed: ../people/Stable',
      'Title: Odd one | Number: X | Maker: a "b" \\ c',
      'Title: Veiled | Number: Y | Maker: secret',
    ),
    'works/deeds/gift (ä).html': '<script>alert(1)</script>',
    'works/deeds/worth.txt': 'a fortune',
    'works/deeds/unnamed.txt': 'of no record',
    'loans/Schema': 'Borrower role "title"  Item ( Work type link "works" by "Number"  Note )*',
    'loans/Stable': records('Borrower: Town hall | Item: |   Work: S1'),
    ...files,
  });
