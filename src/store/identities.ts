/** Accounts as other systems know them: by issuer and subject. An account has at most one subject at each issuer. */
import type { User } from '../course/people.ts';
import type { Client } from './client.ts';
import { toUser } from './members.ts';

export interface Identity {
  issuer: string;
  subject: string;
}

/** An account, with what decides whether another system's word may open it. */
export interface Account extends User {
  /** An administrator, or staff in any course. */
  hasStanding: boolean;
  /** Its identity at the issuer in question. */
  identity: { subject: string; trusted: boolean } | undefined;
}

/** Those that have any of these. */
interface Wanted {
  ids?: number[];
  subjects?: string[];
  emails?: string[];
  logins?: string[];
}

export async function findAccounts(client: Client, issuer: string, wanted: Wanted): Promise<Account[]> {
  const { ids = [], subjects = [], emails = [], logins = [] } = wanted;
  const identified = await client.identity.findMany({ where: { issuer, subject: { in: subjects } } });
  const include = {
    identities: { where: { issuer } },
    memberships: { where: { role: { not: 'student' }, droppedAt: null }, select: { id: true } },
  };
  const accounts = new Map<number, Account>();
  // In slices, since a database limits the parameters of a query.
  for (const [column, values] of Object.entries({
    id: [...ids, ...identified.map(({ userId }) => userId)],
    email: emails,
    login: logins,
  })) {
    for (let from = 0; from < values.length; from += 500) {
      const where = { [column]: { in: values.slice(from, from + 500) } };
      for (const row of await client.user.findMany({ where, include })) {
        const hasStanding = row.isAdmin || row.memberships.length > 0;
        accounts.set(row.id, { ...toUser(row), hasStanding, identity: row.identities[0] });
      }
    }
  }
  return [...accounts.values()];
}

export async function saveIdentity(tx: Client, identity: Identity, userId: number, trusted: boolean): Promise<void> {
  await tx.identity.upsert({
    where: { issuer_subject: identity },
    create: { ...identity, userId, trusted },
    update: { userId, trusted },
  });
}

/** What a sign-on provider vouches for: a verified address, or a name that may be a login or an address. */
export type Vouched = { email: string } | { name: string } | undefined;

/** The account that a provider's user signs in to. It makes none: only those whom a course knows get in. */
export async function accountSignedOn(
  tx: Client,
  identity: Identity,
  vouched: Vouched,
): Promise<User | 'unknown' | 'taken'> {
  const first = async (wanted: Wanted): Promise<Account | undefined> =>
    (await findAccounts(tx, identity.issuer, wanted))[0];
  const known = await first({ subjects: [identity.subject] });
  if (known) return known;
  if (!vouched) return 'unknown';
  const account =
    'email' in vouched
      ? await first({ emails: [vouched.email] })
      : ((await first({ logins: [vouched.name] })) ?? (await first({ emails: [vouched.name] })));
  if (!account) return 'unknown';
  // Universities hand old addresses to new people.
  if (account.identity) return 'taken';
  await saveIdentity(tx, identity, account.id, true);
  return account;
}

/** Forgets who an account is elsewhere and signs it out, so that it is matched afresh. */
export async function disconnectAccount(tx: Client, { id: userId }: User): Promise<void> {
  await tx.identity.deleteMany({ where: { userId } });
  await tx.session.deleteMany({ where: { userId } });
}
