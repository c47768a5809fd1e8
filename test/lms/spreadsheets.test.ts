import { parse } from 'csv-parse/sync';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import writeWorkbook from 'write-excel-file/node';
import { writeCsv } from '../../src/lms/csv.ts';
import { readRoster } from '../../src/lms/roster.ts';
import { readSheets, writeXlsx } from '../../src/lms/workbook.ts';
import { ROSTER, STUDENTS } from '../support/platform-files.ts';

const SHEET = 'xl/worksheets/sheet1.xml';
const partsOf = async (rows) => unzipSync(await writeXlsx('Class', rows));

describe('a roster in a workbook', () => {
  test('is found on its sheet, below a title, with the zeros that a number format shows', async () => {
    const rows = ROSTER.slice(1).map((row) => row.with(2, { value: Number(row[2]), type: Number, format: '00000' }));
    const bytes = await writeWorkbook([
      { sheet: 'Notes', data: [['Nothing here']] },
      { sheet: 'Class', data: [['Autumn term'], [null], ROSTER[0], ...rows] },
    ]).toBuffer();
    expect(await readRoster(bytes)).toMatchObject({
      people: STUDENTS.map((student, index) => ({ ...student, line: index + 4 })),
      notes: ['Only the sheet "Class" was read, of 2.', 'Line 1 is taken as a title: "Autumn term".'],
    });
  });

  test('is refused if it unpacks to over 30 MB, even if it declares less', async () => {
    const bytes = Buffer.from(zipSync({ [SHEET]: new Uint8Array(30_000_001) }, { level: 1 }));
    await expect(readRoster(bytes)).rejects.toThrow('unpacks to more than 30 MB');
    // The unpacked size, in the entry's own header and in the archive's directory.
    bytes.writeUInt32LE(100, 22);
    bytes.writeUInt32LE(100, bytes.lastIndexOf('PK\x01\x02') + 24);
    await expect(readRoster(bytes)).rejects.toThrow('unpacks to more than 30 MB');
  });

  test('is refused if one far cell would make it huge', async () => {
    const parts = await partsOf(ROSTER);
    parts[SHEET] = strToU8(strFromU8(parts[SHEET]).replace('r="E3"', 'r="XFD40000"'));
    await expect(readRoster(zipSync(parts))).rejects.toThrow('This table is too large.');
  });

  test('says what to do about another kind of archive', async () => {
    await expect(readRoster(zipSync({ 'content.xml': strToU8('<a/>') }))).rejects.toThrow('an OpenDocument file');
    await expect(readRoster(zipSync({ 'a.txt': strToU8('a') }))).rejects.toThrow('is not an xlsx workbook');
  });
});

describe('text stays text', () => {
  const FORMULAS = ['=1+1', '+1', '-1+1', '@SUM(A1)', ' =1', '\t=1', '＝1'];

  test('in CSV, also for a spreadsheet that splits at semicolons', () => {
    expect(parse(writeCsv([[...FORMULAS, '007', 1.5]]), { bom: true })).toEqual([
      [...FORMULAS.map((text) => `'${text}`), '007', '1.5'],
    ]);
    expect(writeCsv([['a;=1+1']], { bom: false })).toBe('"a;=1+1"\r\n');
  });

  test('in xlsx, where points are numbers', async () => {
    const rows = [['=1+1', '007', '<b>&"\x07', 1.5]];
    const xml = strFromU8((await partsOf(rows))[SHEET]);
    expect([...xml.matchAll(/<c [^>]*>/g)].map(([tag]) => tag.includes('t="s"'))).toEqual([true, true, true, false]);
    expect(xml).not.toMatch(/<f[ >]/);
    expect((await readSheets(await writeXlsx('Class', rows)))[0].rows).toEqual([['=1+1', '007', '<b>&"', '1.5']]);
  });
});
