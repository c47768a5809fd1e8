/** Times are stored as instants, and are read, shown and moved in the course's zone. The server's zone plays no part. */
import { Temporal } from 'temporal-polyfill';

function zoned(time: Date, zone: string): Temporal.ZonedDateTime {
  return Temporal.Instant.fromEpochMilliseconds(time.getTime()).toZonedDateTimeISO(zone);
}

/** Calendar days: 18:00 stays 18:00 when the clocks change in between. */
export function addDays(time: Date, days: number, zone: string): Date {
  return days === 0 ? time : new Date(zoned(time, zone).add({ days }).epochMilliseconds);
}

const formats = new Map<string, Intl.DateTimeFormat>();

/** "Wed, 28 Oct 2026, 18:00 GMT-4". */
export function showTime(time: Date, timeZone: string): string {
  const format =
    formats.get(timeZone) ??
    new Intl.DateTimeFormat('en-GB', {
      timeZone,
      weekday: 'short',
      day: 'numeric',
      month: 'short',
      year: 'numeric',
      hour: '2-digit',
      minute: '2-digit',
      timeZoneName: 'short',
    });
  formats.set(timeZone, format);
  return format.format(time);
}
