/** Gradebook downloads as each platform lays them out, with the same made-up students and a column "Homework". */
import iconv from 'iconv-lite';

export const STUDENTS = [
  { name: 'Renée Sample', email: 'renee@example.org', studentId: '00417', login: 'rsample', section: 'A' },
  { name: 'Jörg Müller-Test', email: 'joerg@example.org', studentId: '00520', login: 'jtest', section: 'B' },
];

export const HASH = '5e0c'.repeat(10);

/** Each takes the two students' cells in that column. */
const TEXTS = {
  canvas: ([first, second]) =>
    [
      'Student,ID,SIS User ID,SIS Login ID,Section,Essay (871),Homework (872),Assignments Current Score,Final Score',
      ',,,,,,Manual Posting,,',
      '    Points Possible,,,,,50.00,15.00,(read only),(read only)',
      `"Sample, Renée",3101,00417,rsample,A,41.50,${first},83.00,63.85`,
      `"Müller-Test, Jörg",3102,00520,jtest,B,EX,${second},,0.00`,
      `"Student, Test",3999,,${HASH},A and B,,,,0.00\n`,
    ].join('\n'),
  moodle: ([first, second]) =>
    [
      '\ufeff"First name","Last name","ID number",Institution,Department,"Email address","Lab (Real)","Assignment: Homework (Real)","Course total (Real)","Last downloaded from this course"',
      `Renée,Sample,00417,,,renee@example.org,41.50,${first},41.50,1792500000`,
      `Jörg,Müller-Test,00520,,,Joerg@Example.org,-,${second},-,1792500000\n`,
    ].join('\n'),
  blackboard: ([first, second]) =>
    [
      '\ufeffLast Name;First Name;Username;Student ID;Last Access;Availability;Total [Total Pts: up to 65 Score] |5510;Homework [Total Pts: 15 Score] |5512',
      `Sample;Renée;rsample;00417;2026-10-02 08:15:00;Yes;41.50;${first}`,
      `Müller-Test;Jörg;jtest;00520;;Yes;;${second}`,
    ]
      .map((line) => `${line.replace(/^(\ufeff?)(.*)/, '$1"$2"').replaceAll(';', '"\t"')}\r\n`)
      .join(''),
  brightspace: ([first, second]) =>
    [
      '\ufeffOrgDefinedId,Username,Last Name,First Name,Email,Homework Points Grade <Numeric MaxPoints:15 Weight:10>,Calculated Final Grade Numerator,End-of-Line Indicator',
      `#00417,#rsample,Sample,Renée,renee@example.org,${first},41.5,#`,
      `#00520,#jtest,Müller-Test,Jörg,joerg@example.org,${second},,#\r\n`,
    ].join('\r\n'),
};

export const PLATFORMS = Object.keys(TEXTS);

export function downloadText(platform, cells = ['', '']) {
  return TEXTS[platform](cells);
}

export function download(platform, cells, encoding = platform === 'blackboard' ? 'utf-16le' : 'utf-8') {
  const text = downloadText(platform, cells);
  return iconv.encode(encoding.startsWith('utf') ? text : text.replace('\ufeff', ''), encoding);
}

/** A home-made roster of the same students. */
export const ROSTER = [
  ['Name', 'E-mail', 'Student ID', 'Login', 'Section'],
  ...STUDENTS.map((student) => Object.values(student)),
];

export function joined(rows, separator = ',', lineEnd = '\n') {
  return rows.map((row) => row.join(separator)).join(lineEnd);
}
