import { hash, verify } from '@node-rs/argon2';
import { z } from 'zod';
import type { User } from '../../../course/people.ts';
import type { Account } from '../../../store/accounts.ts';
import { randomToken, type Database } from '../../../store/database.ts';
import { refuse } from '../../../store/refuse.ts';
import { forgetTries, takeTry, type Limit } from '../../../store/throttle.ts';
import { InputError } from '../../../text/input-error.ts';
import { count } from '../../../text/words.ts';
import { readInputs } from '../../input.ts';
import type { Site, Visit } from '../../route.ts';

/** By account and not by address, since a whole exam room shares one. */
const GUESSES: Limit = { tries: 10, minutes: 15 };

/** Keyboards differ in how they send an accented letter. */
export const typedPassword = z
  .string()
  .max(200)
  .transform((text) => text.normalize('NFKC'));

const newPasswordSchema = z
  .object({
    password: typedPassword.pipe(z.string().min(10, 'Use at least 10 characters. A few words make a good password.')),
    passwordAgain: typedPassword,
  })
  .refine(({ password, passwordAgain }) => password === passwordAgain, {
    path: ['passwordAgain'],
    error: 'The two passwords differ.',
  });

export function takesPasswords({ settings }: Site): boolean {
  return settings.PASSWORD_SIGN_IN === 'on';
}

/** The hash of the password that a form chooses for this person. */
export async function hashChosen({ form }: Visit, person: Pick<User, 'name' | 'email' | 'login'>): Promise<string> {
  const { password } = readInputs(form, newPasswordSchema);
  const obvious = [person.name, person.email, person.login].some(
    (own) => own?.toLowerCase() === password.toLowerCase(),
  );
  if (obvious) refuse('password', 'Your name, address or login is too easy to guess.');
  if (new Set(password).size < 4) refuse('password', 'So few different characters are too easy to guess.');
  return hash(password);
}

/** `who` is an account's id, or else a name that no account has. */
export function guessKey(db: Database, who: number | string): string {
  return db.sign('guesses', who);
}

let decoy: Promise<string> | undefined;

/** An unknown name, or an account without a password, takes as long and is limited alike, so neither shows. */
export async function isPasswordOf({ db, now }: Visit, who: Account | string, password: string): Promise<boolean> {
  const key = guessKey(db, typeof who === 'string' ? who : who.id);
  const wait = await db.write((tx) => takeTry(tx, key, GUESSES, now));
  if (wait !== undefined) {
    const mend = `Wait ${count(wait, 'minute')}, or choose a new password with a reset link.`;
    throw new InputError(`Too many wrong passwords have been tried for this account. ${mend}`);
  }
  const known = typeof who === 'string' ? null : who.passwordHash;
  const right = await verify(known ?? (await (decoy ??= hash(randomToken()))), password);
  if (right) await db.write((tx) => forgetTries(tx, key));
  return right;
}
