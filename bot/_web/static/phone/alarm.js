// One alarm, in the order of a chief's questions: where, what, are we due, and where do we go?

import { button } from "../common/controls.js";
import { h } from "../common/dom.js";
import { department } from "../common/state.js";
import { answerClock, clock, since } from "../common/time.js";

/** @param {Alarm} alarm */
function ours(alarm) {
  return alarm.companies.filter((company) => company.department === department);
}

/** An alarm that waits for our answer comes first, then one that we are at, then our own town's. @param {Alarm} alarm */
export function urgency(alarm) {
  const companies = ours(alarm);
  if (companies.some((company) => company.answers.length)) return 3;
  if (companies.some((company) => company.committed)) return 2;
  return alarm.stricken === department ? 1 : 0;
}

/** @param {Alarm} alarm */
export function alarmView(alarm) {
  const { number, headline, location, nature, staging, map, opened_at, struck_out_at } = alarm;
  const companies = ours(alarm);
  const others = alarm.details.filter((line) => !/^(staging|not given):/.test(line));
  return h("article.alarm", { key: number, "aria-label": alarm.title },
    h("h2", {}, headline),
    struck_out_at && h("p", {}, h("b.struck", {}, `STRUCK OUT ${clock(struck_out_at)}`)),
    h("div.where", {}, h("p", {}, location ?? "No address has been given"), mapLink(map, `Map of ${location}`)),
    h("p.what", {}, h("b", {}, nature), h("small", {}, `Out ${clock(opened_at)}, ${since(opened_at)} ago`)),
    h("p.staging", {}, "Staging: ", h("b", {}, staging ?? "not given yet")),
    companies.map(ourCompany),
    department && !companies.length && alarm.stricken !== department && h("p.not-due", {}, `${department} is not due.`),
    others.length && h("p.faint", {}, others.join(" · ")),
    h("details", {},
      h("summary", {}, alarm.totals),
      h("ul", {}, alarm.companies.map((company) =>
        h("li", { key: company.id, class: company.status },
          h("span", {}, company.name),
          h("b.status", {}, company.late ? answerClock(company) : company.status.replace("_", " ")))))));
}

/** @param {Company} company */
function ourCompany(company) {
  const { name, status, unanswered, passing, quarters, answers } = company;
  const [responding, pass] = answers;
  const words = unanswered ? "IS DUE" : `is ${status.replace("_", " ")}`;
  return h("section.ours", { key: company.id, class: [status, company.late && "late"], "aria-label": name },
    h("h3", {}, h("span", {}, `${name} ${words}`), h("span", {}, answerClock(company))),
    quarters && company.committed &&
      h("div.where", {},
        h("p", {}, "Not to the fire. Change of quarters to ", h("b", {}, quarters.place)),
        mapLink(quarters.map, `Map of ${quarters.place}`)),
    passing && h("p", {}, "Your pass is with the dispatcher. The company is due until it is accepted."),
    responding &&
      h("div.answers", {},
        button({ ...responding, label: "Responding" }, "primary"),
        !passing && button({ ...pass, label: "Pass" })));
}

/** @param {string | null} href @param {string} label */
function mapLink(href, label) {
  return href && h("a.map", { href, target: "_blank", rel: "noreferrer", "aria-label": label }, "Map");
}
