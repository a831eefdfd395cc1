// Asks the server at the address given with both MOTIS clients, and prints what they return.

import * as motis from "@motis-project/motis-client";
import { createClient } from "@motis-project/motis-fptf-client";
import { profile } from "@motis-project/motis-fptf-client/p/transitous/index.js";

const [baseUrl, time] = process.argv.slice(2);

// Each client has a public host as its default, which no test may reach.
const send = globalThis.fetch;
globalThis.fetch = (request) => {
  if (!request.url.startsWith(`${baseUrl}/`)) throw new Error(`Not the test's server: ${request.url}`);
  return send(request);
};

const ask = async (route, query) => (await route({ baseUrl, query, throwOnError: true })).data;

async function withTheGeneratedClient() {
  const [from] = await ask(motis.geocode, { text: "abbey gard", type: ["STOP"] });
  const [to] = await ask(motis.geocode, { text: "beacon sands", language: ["en", "de"] });
  const query = { fromPlace: from.id, toPlace: to.id, time, transitModes: ["BUS", "TRAM", "RAIL"] };
  const plan = await ask(motis.plan, query);
  const board = await ask(motis.stoptimes, { stopId: "central", time, n: 6 });
  return {
    matches: [from, to],
    plan,
    later: await ask(motis.plan, { ...query, pageCursor: plan.nextPageCursor }),
    earlier: await ask(motis.plan, { ...query, pageCursor: plan.previousPageCursor }),
    board,
    trip: await ask(motis.trip, { tripId: board.stopTimes[0].tripId }),
    nearest: await ask(motis.reverseGeocode, { place: `${from.lat},${from.lon}`, type: ["STOP"] }),
    stops: await ask(motis.stops, { min: "52.9,0.73", max: "52.91,0.72" }),
    initial: await ask(motis.initial),
    refusal: await ask(motis.plan, { ...query, toPlace: "nowhere" }).catch((error) => error),
  };
}

// This client has no `trip` yet, and does not hand on the cursors of its own answers.
async function withTheFptfClient(laterThan) {
  const client = createClient({ ...profile, baseUrl }, "planner-tests", { enrichStations: false });
  const [from] = await client.locations("abbey gard", { addresses: false, poi: false });
  const [address] = await client.locations("12 high street");
  const options = { departure: time, stopovers: true, polylines: true };
  return {
    matches: [from, address],
    journeys: (await client.journeys(from, "B", options)).journeys,
    later: (await client.journeys(from, "B", { laterThan })).journeys,
    fromAddress: (await client.journeys(address, "B", { departure: time })).journeys,
    departures: (await client.departures("central", { when: time, duration: 20 })).departures,
    arrivals: (await client.arrivals("central", { when: time, duration: 20 })).arrivals,
    stop: await client.stop("abbey"),
    reachable: (await client.reachableFrom(address, { when: time })).reachable,
  };
}

const generated = await withTheGeneratedClient();
const fptf = await withTheFptfClient(generated.plan.nextPageCursor);
console.log(JSON.stringify({ generated, fptf }));
