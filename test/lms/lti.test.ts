import { once } from 'node:events';
import { createServer } from 'node:http';
import { callPlatform, isSafeAddress, nextPageIn } from '../../src/lms/lti/http.ts';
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

test.each([
  ['https://lms.example.org/token', true],
  ['http://lms.example.org/token', false],
  ['https://user:password@lms.example.org/', false],
  ['ftp://lms.example.org/', false],
])('whether %s may be called: %s', (address, safe) => expect(isSafeAddress(address)).toBe(safe));

test('a call is given up after ten seconds, even in the middle of its answer', async () => {
  const { jest } = import.meta;
  const server = createServer((_, response) => response.write('{')).listen(0, '127.0.0.1');
  await once(server, 'listening');
  jest.useFakeTimers({ doNotFake: ['nextTick', 'setImmediate', 'queueMicrotask'] });
  try {
    const call = callPlatform(`http://127.0.0.1:${server.address().port}`, { headers: {} });
    await once(server, 'request');
    jest.advanceTimersByTime(10_000);
    await expect(call).rejects.toMatchObject({ severity: 'outage', message: expect.stringContaining('in time') });
  } finally {
    jest.useRealTimers();
    server.close().closeAllConnections();
  }
});
