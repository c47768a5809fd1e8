/** Sends statements to PostgreSQL in batches, since a round trip costs both sides more than a simple statement does. */
import { setImmediate } from 'node:timers/promises';
import type pg from 'pg';
import { batches, groupBy, sure } from '../text/lists.ts';
import { runStatement } from './postgres-driver.ts';
import { arraysOf, formOf, shareOut, type Form } from './postgres-merge.ts';
import type { Driver, Value } from './sql.ts';

interface Asker {
  values: readonly Value[];
  resolve(rows: object[]): void;
  reject(error: unknown): void;
}

interface Statement {
  form: Form;
  askers: Asker[];
}

async function answer(client: pg.Client, { form, askers }: Statement): Promise<void> {
  // A class mostly asks for one and the same assignment.
  const alike = form.reads ? [...groupBy(askers, ({ values }) => JSON.stringify(values)).values()] : batches(askers, 1);
  const asked = alike.map(([first]) => sure(first).values);
  const shares =
    form.merged !== undefined && asked.length > 1
      ? shareOut(await runStatement(client, form.merged, arraysOf(asked)), asked.length)
      : [await runStatement(client, form.sql, sure(asked[0]))];
  for (const [at, some] of alike.entries()) for (const asker of some) asker.resolve([...sure(shares[at])]);
}

class Batch {
  private readonly statements: Statement[] = [];

  add(sql: string, values: readonly Value[]): Promise<object[]> {
    const form = formOf(sql, values);
    // Only a read may overtake, and only other reads.
    const nearest = this.statements.findLast((each) => each.form === form || !(form.reads && each.form.reads));
    const statement = nearest?.form === form && form.merged !== undefined ? nearest : { form, askers: [] };
    if (statement !== nearest) this.statements.push(statement);
    return new Promise((resolve, reject) => statement.askers.push({ values, resolve, reject }));
  }

  /** The connection must be pipelined, so that it all leaves in one packet. Says whether all went well. */
  async send(client: pg.Client): Promise<boolean> {
    let well = true;
    const { stream } = client.connection;
    stream.cork();
    const answers = this.statements.map((statement) =>
      answer(client, statement).catch((error: unknown) => {
        well = false;
        for (const asker of statement.askers) asker.reject(error);
      }),
    );
    stream.uncork();
    await Promise.all(answers);
    return well;
  }

  fail(error: unknown): void {
    for (const { askers } of this.statements) for (const asker of askers) asker.reject(error);
  }
}

/** For the connection that holds a transaction. A batch is what the jobs of a turn ask at one moment. */
export function writingDriver(connection: () => pg.Client): Driver {
  let gathering: Batch | undefined;

  function flush(): void {
    void gathering?.send(connection());
    gathering = undefined;
  }

  return {
    query<Row>(sql: string, values: readonly Value[] = []) {
      if (!gathering) process.nextTick(flush);
      return (gathering ??= new Batch()).add(sql, values) as Promise<Row[]>;
    },
    async run(script) {
      flush();
      await connection().query(script);
    },
  };
}

/**
 * For a pool of readers. The statements of one pass of the event loop are a batch.
 * Nothing is sent until all of them have been asked, so nobody gets a result that is older than their question.
 */
export function readingDriver(pool: pg.Pool): Driver {
  let gathering: Batch | undefined;

  async function send(batch: Batch): Promise<void> {
    const client = await setImmediate()
      .then(() => pool.connect())
      .finally(() => (gathering = undefined));
    client.release(!(await batch.send(client)));
  }

  return {
    query<Row>(sql: string, values: readonly Value[] = []) {
      if (!gathering) {
        const batch = (gathering = new Batch());
        send(batch).catch((error: unknown) => batch.fail(error));
      }
      return gathering.add(sql, values) as Promise<Row[]>;
    },
    async run(script) {
      await pool.query(script);
    },
  };
}
