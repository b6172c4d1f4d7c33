"""A tab with no browser: it speaks Streamlit's protocol, and draws nothing.

It loads the server as a tab does, polls included, and takes almost none of the machine's time.
"""

import asyncio
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager

import httpx
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.proto.Common_pb2 import FileURLs, FileURLsRequest
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect

_PATIENCE_S = 300


class LightTab:
    """One session. Each action ends when a run of the whole page has ended with the given words."""

    def __init__(self, socket: ClientConnection, http: httpx.AsyncClient) -> None:
        self._socket, self._http = socket, http
        self._session_id = self._page = self._query = ""
        self._pages: dict[str, str] = {}
        self._widgets: list[str] = []
        self._content = b""  # the last run's elements, as they were sent
        self._is_complete = False
        self._changed = asyncio.Condition()
        self._polls: dict[str, asyncio.Task[None]] = {}
        self._upload_urls: asyncio.Queue[FileURLs] = asyncio.Queue()

    async def open(self, path: str, words: str) -> None:
        await self._act(words, page_name=path)

    async def go_to(self, title: str, words: str) -> None:
        self._page = self._pages[title]
        await self._act(words)

    async def press(self, key: str, words: str) -> None:
        await self._act(words, [WidgetState(id=self._widget(key), trigger_value=True)])

    async def upload(self, key: str, name: str, content: bytes, words: str) -> None:
        request = FileURLsRequest(request_id=name, file_names=[name], session_id=self._session_id)
        await self._socket.send(BackMsg(file_urls_request=request).SerializeToString())
        urls, token = await self._upload_urls.get(), self._http.cookies["_streamlit_xsrf"]
        files, headers = {"file": (name, content)}, {"X-Xsrftoken": token}
        (await self._http.put(urls.upload_url, files=files, headers=headers)).raise_for_status()
        state = WidgetState(id=self._widget(key))
        state.file_uploader_state_value.uploaded_file_info.add(
            name=name, size=len(content), file_id=urls.file_id, file_urls=urls
        )
        await self._act(words, [state])

    async def sees(self, words: str) -> None:
        async with asyncio.timeout(_PATIENCE_S), self._changed:
            await self._changed.wait_for(
                lambda: self._is_complete and words.encode() in self._content
            )

    async def listen(self) -> None:
        try:
            async for data in self._socket:
                assert isinstance(data, bytes)
                async with self._changed:
                    self._take(ForwardMsg.FromString(data), data)
                    self._changed.notify_all()
        finally:
            self._stop_polling()

    def _take(self, message: ForwardMsg, data: bytes) -> None:
        match message.WhichOneof("type"):
            case "new_session":
                self._session_id = message.new_session.initialize.session_id
            case "navigation":  # the start of a run of the whole page
                self._content, self._widgets, self._is_complete = b"", [], False
                self._stop_polling()
                pages = message.navigation.app_pages
                self._pages = {page.page_name: page.page_script_hash for page in pages}
                self._page = message.navigation.page_script_hash
            case "page_info_changed":
                self._query = message.page_info_changed.query_string
            case "delta":
                element = message.delta.new_element
                self._widgets += filter(None, (element.button.id, element.file_uploader.id))
                self._content += data
            case "auto_rerun" if message.auto_rerun.fragment_id not in self._polls:
                fragment, interval_s = message.auto_rerun.fragment_id, message.auto_rerun.interval
                self._polls[fragment] = asyncio.create_task(self._poll(fragment, interval_s))
            case "file_urls_response":
                self._upload_urls.put_nowait(message.file_urls_response.file_urls[0])
            case "script_finished" if message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                self._is_complete = True

    def _widget(self, key: str) -> str:
        return next(widget for widget in self._widgets if f"-{key}" in widget)

    async def _act(
        self, words: str, states: Iterable[WidgetState] = (), page_name: str = ""
    ) -> None:
        self._is_complete = False
        message = self._rerun()
        message.rerun_script.page_name = page_name
        message.rerun_script.widget_states.widgets.extend(states)
        await self._socket.send(message.SerializeToString())
        await self.sees(words)

    async def _poll(self, fragment_id: str, interval_s: float) -> None:
        while True:
            await asyncio.sleep(interval_s)
            message = self._rerun()
            message.rerun_script.fragment_id, message.rerun_script.is_auto_rerun = fragment_id, True
            await self._socket.send(message.SerializeToString())

    def _rerun(self) -> BackMsg:
        state = ClientState(page_script_hash=self._page, query_string=self._query)
        return BackMsg(rerun_script=state)

    def _stop_polling(self) -> None:
        while self._polls:
            self._polls.popitem()[1].cancel()


@asynccontextmanager
async def light_tab(address: str) -> AsyncIterator[LightTab]:
    stream = f"{address.replace('http', 'ws', 1)}/_stcore/stream"
    async with (
        httpx.AsyncClient(base_url=address, trust_env=False, timeout=_PATIENCE_S) as http,
        connect(stream, max_size=None, proxy=None, ping_interval=None) as socket,
        asyncio.TaskGroup() as tasks,
    ):
        await http.get("/_stcore/health")  # for the cookie that an upload needs
        tab = LightTab(socket, http)
        listening = tasks.create_task(tab.listen())
        yield tab
        listening.cancel()
