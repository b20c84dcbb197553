from widgets.tabs.files import transfer


def test_downloads_arrive_whole_with_few_pieces_on_their_way(monkeypatch):
    monkeypatch.setattr(transfer, "PIECE", 3)
    files = {"long.bin": bytes(range(100)), "empty.bin": b"", "even.bin": b"abcdef"}
    downloader, sent, received = transfer.Downloader(), [], dict.fromkeys(files, b"")
    downloader.send = lambda content, buffers: sent.append((content, buffers[0]))
    for name, data in files.items():
        downloader.download(name, ".bin", data)
    while sent:
        assert sum(content["name"] == "long.bin" for content, _ in sent) <= transfer.PIECES_AHEAD
        content, piece = sent.pop(0)
        received[content["name"]] += piece
        answer = content | {"whole": content["index"] + 1 == content["count"]}
        downloader._handle_custom_msg(answer, [])
    assert received == files
    assert not downloader._unfinished
