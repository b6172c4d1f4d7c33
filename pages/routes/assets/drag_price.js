// Passes the map's question for a price to the page, and the answer back.
export default function ({ parentElement, data, setTriggerValue }) {
  parentElement.listening?.abort();
  const listening = (parentElement.listening = new AbortController());
  const ask = ({ detail: { answer, ...question } }) => {
    parentElement.answer = answer;
    parentElement.asked = Date.now();
    setTriggerValue("question", { ...question, at: parentElement.asked });
  };
  addEventListener("cashroute:price", ask, listening);
  if (data && data.at === parentElement.asked) parentElement.answer(data);
  return () => listening.abort();
}
