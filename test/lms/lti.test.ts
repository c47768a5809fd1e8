import { nextPageIn } from '../../src/lms/lti/http.ts';
import { roleAmong } from '../../src/lms/lti/vocabulary.ts';

test.each([
  [['Learner'], 'student'],
  [['membership/Learner#Instructor'], 'student'],
  [['membership#Instructor', 'membership/instructor#TeachingAssistant'], 'ta'],
  [['membership#Learner', 'membership#Instructor'], 'instructor'],
  [['institution/person#Administrator', 'system/person#Administrator'], undefined],
  [['membership#ContentDeveloper'], undefined],
])('the roles %j make %s', (roles, role) => {
  const full = roles.map((each) => (each.includes('#') ? `http://purl.imsglobal.org/vocab/lis/v2/${each}` : each));
  expect(roleAmong(full)).toBe(role);
});

test.each([
  ['<a>; rel="differences", <b?x=1,2>; type="c"; REL="last next"', 'b?x=1,2'],
  ['<a?rel=next>; rel="next-archive"', undefined],
])('the next page of %s is %s', (header, next) => expect(nextPageIn(header)).toBe(next));
