// A connection to Skillserver, made straight from its .proto files.

import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";

const definitions = protoLoader.loadSync(
  ["skillserver/v1/rating_service.proto", "skillserver/v1/matchmaking_service.proto", "error_details.proto"],
  {
    includeDirs: [path.join(import.meta.dirname, "../../proto"), import.meta.dirname],
    keepCase: true,
    enums: String,
    longs: Number,
    defaults: true,
  },
);

/** One of the server's services. Requests and responses are plain objects, with the fields of the .proto files. */
export class Service {
  #client;
  #metadata = new grpc.Metadata();

  /**
   * @param {"RatingService" | "MatchmakingService"} name
   * @param {string} address
   * @param {string} [key]
   */
  constructor(name, address, key) {
    const definition = /** @type {grpc.ServiceDefinition} */ (definitions[`skillserver.v1.${name}`]);
    const Client = grpc.makeClientConstructor(definition, name);
    // Beyond loopback, use grpc.credentials.createSsl().
    this.#client = new Client(address, grpc.credentials.createInsecure(), { "grpc.max_reconnect_backoff_ms": 2000 });
    if (key) this.#metadata.set("authorization", `Bearer ${key}`);
  }

  /**
   * Makes a call that has one response.
   * @template Response
   * @param {string} method
   * @param {object} request
   * @returns {Promise<Response>}
   */
  call(method, request) {
    return new Promise((resolve, reject) => {
      /** @type {grpc.requestCallback<Response>} */
      const settle = (error, response) => (response ? resolve(response) : reject(error));
      this.#client[method](request, this.#metadata, settle);
    });
  }

  /**
   * Makes a call that has a stream of responses, and hangs up when the caller stops reading.
   * @template Response
   * @param {string} method
   * @param {object} request
   * @returns {AsyncGenerator<Response>}
   */
  async *stream(method, request) {
    /** @type {grpc.ClientReadableStream<Response>} */
    const responses = this.#client[method](request, this.#metadata);
    try {
      yield* responses;
    } finally {
      responses.cancel();
    }
  }

  close() {
    this.#client.close();
  }
}

/**
 * Makes attempts for as long as the server is away, up to half a minute of pauses.
 * That is harmless because every request that changes something carries an id.
 * @template T
 * @param {() => Promise<T>} attempt
 * @returns {Promise<T>}
 */
export async function retry(attempt) {
  for (let left = 60; ; left--) {
    try {
      return await attempt();
    } catch (error) {
      if (left === 0 || /** @type {grpc.ServiceError} */ (error).code !== grpc.status.UNAVAILABLE) throw error;
    }
    await sleep(1000 * Math.random());
  }
}

/**
 * Returns the server's stable name for the cause of an error, such as "LADDER_NOT_FOUND".
 * @param {unknown} error
 * @returns {string | undefined}
 */
export function reason(error) {
  const [status] = /** @type {Partial<grpc.ServiceError>} */ (error).metadata?.get("grpc-status-details-bin") ?? [];
  /** @type {{type_url: string, value: Buffer}[]} */
  const details = status ? decode("Status", status).details : [];
  const info = details.find((detail) => detail.type_url.endsWith("/google.rpc.ErrorInfo"));
  return info && decode("ErrorInfo", info.value).reason;
}

/**
 * @param {string} message
 * @param {grpc.MetadataValue} bytes
 */
function decode(message, bytes) {
  const type = /** @type {protoLoader.MessageTypeDefinition<object, any>} */ (definitions[message]);
  return type.deserialize(/** @type {Buffer} */ (bytes));
}
