// node front.js PROTO_DIR HOST:PORT REQUEST.json MEASURE,MEASURE [STEP]
const { connect, fail, readRequest } = require("./service.js");

const [protoDir, address, requestFile, measures, step] = process.argv.slice(2);
const { scenario, options } = readRequest(requestFile);
const request = { scenario, options, of: measures.split(","), ...(step && { step: Number(step) }) };

// To go on after a time limit or a lost server, send these back as the request's `plans`.
const plans = [];

connect(protoDir, address)
  .SolveFront(request)
  .on("data", ({ event, plan, front }) => {
    if (event === "plan") plans.push(plan);
    if (event === "front") showFront(front);
  })
  .on("error", fail);

function showFront({ of, points = [], complete, reason }) {
  console.log(`${points.length} points, ${complete ? "complete" : "not complete"}. ${reason ?? ""}`);
  for (const { measures, plan_index } of points) {
    const figures = of.map((name) => `${name} ${Number(measures[name].toPrecision(6))}`);
    console.log(`${figures.join(", ")}, launch mass ${Math.round(plans[plan_index].imleo_kg)} kg`);
  }
}
