"""The same bytes go to a real Redis server and to ours, and the same bytes must come back."""

import random

import pytest

from tests.end_to_end.redis_support import MEMBERS, Connection, OneProcess, array, real_redis
from tests.support.runtimes import DRIVERS

KEYS = [b"a", b"A", b"b", b"n", b"", b"two words", b"\x00\xff\r\n", b"k" * 200]
NUMBERS = [b"%d" % number for number in (0, -1, 41, 2**63 - 2, 2**63 - 1, 2**63, -(2**63), -(2**63) - 1)]
ALMOST_NUMBERS = [b"", b"-", b"-0", b"+1", b"01", b" 1", b"1 ", b"1.0", b"1e3", b"0x1", b"1\x00"]
WITHOUT_REPLY = [b"\r\n", b"\n", b"  \r\n", b"*0\r\n", b"*-1\r\n"]
ESCAPES = {ord(byte): b"\\" + letter for byte, letter in zip('\n\r\t\b\a\\"', (b"n", b"r", b"t", b"b", b"a", b"\\", b'"'))}


class Commands:
    """Draws commands, and ways to spell them."""

    def __init__(self, chance):
        self._chance = chance

    def draw(self):
        """The bytes of one command, which has one reply."""
        chance = self._chance
        name, *arguments = self._words()
        if chance.random() < 0.1:
            # No value is an option of SET that only Redis knows.
            arguments = arguments[:-1] if chance.random() < 0.5 else [*arguments, self._value()]
        words = [self._in_any_case(name), *arguments]
        is_inline = chance.random() < 0.3 and sum(map(len, words)) < 5000
        prefix = chance.choice(WITHOUT_REPLY) if chance.random() < 0.05 else b""
        return prefix + (self._inline(words) if is_inline else array(*words))

    def _words(self):
        chance, key, value = self._chance, self._chance.choice(KEYS), self._value()
        keys = chance.choices(KEYS, k=chance.randint(1, 4))
        options = [self._in_any_case(word) for word in chance.choices([b"nx", b"xx", b"bogus"], [5, 5, 1], k=2)]
        return chance.choice(
            [
                [b"ping"],
                [b"ping", value],
                [b"echo", value],
                [b"get", key],
                [b"set", key, value],
                [b"set", key, value, *options[: chance.randint(1, 2)]],
                [b"del", *keys],
                [b"exists", *keys],
                [b"incr", key],
                [b"incrby", key, value],
                [b"append", key, value],
                [b"mget", *keys],
                [b"mset", *(word for key in keys for word in (key, self._value()))],
                [b"dbsize"],
                [chance.choice([b"frobnicate", b"ge", b"gett"]), *keys[1:]],
            ]
        )

    def _value(self):
        chance = self._chance
        size = chance.choices([3, 40, 1500, 70_000], [60, 30, 9, 1])[0]
        return chance.choice([chance.choice(NUMBERS), chance.choice(NUMBERS + ALMOST_NUMBERS), b"#" + chance.randbytes(size)])

    def _in_any_case(self, word):
        mixed = b"".join(self._chance.choice([bytes.lower, bytes.upper])(bytes([byte])) for byte in word)
        return self._chance.choice([word, word.upper(), mixed])

    def _inline(self, words):
        chance = self._chance
        line = chance.choice([b" ", b"  ", b"\t"]).join(map(self._quoted, words))
        return chance.choice([b"", b" "]) + line + chance.choice([b"\r\n", b"\n", b" \r\n"])

    def _quoted(self, word):
        printable = range(ord(" "), ord("~") + 1)
        escaped = (ESCAPES.get(byte, bytes([byte]) if byte in printable else b"\\x%02x" % byte) for byte in word)
        spellings = [b'"' + b"".join(escaped) + b'"']
        if all(byte in printable for byte in word) and b"\\" not in word:
            spellings.append(b"'" + word.replace(b"'", b"\\'") + b"'")
        if word.replace(b"-", b"").isalnum():
            spellings += [word] * 4
        return self._chance.choice(spellings)


class Server:
    def __init__(self, stack, port):
        self._connection, self._other = (stack.enter_context(Connection(port)) for _ in range(2))

    def exchange(self, pieces, replies):
        for piece in pieces:
            self._connection.send(piece)
            # This takes a turn of the server's loop, in which it also reads the piece. So the cuts reach its parser.
            self._other.ask("PING")
        return [self._connection.reply() for _ in range(replies)]


def cut(data, chance):
    places = sorted(chance.randrange(len(data)) for _ in range(chance.choice([0, 1, 3, 12])))
    return [data[begin:end] for begin, end in zip([0, *places], [*places, len(data)])]


@pytest.mark.parametrize("seed, driver", enumerate(DRIVERS))
def test_random_commands_get_the_replies_of_redis(seed, driver):
    chance = random.Random(seed)
    commands = Commands(chance)
    with real_redis() as port, OneProcess() as store:
        store.start(driver)
        store.leader()
        theirs, ours = Server(store, port), [Server(store, store.ports[member]) for member in MEMBERS]
        for number in range(300):
            pipeline = [commands.draw() for _ in range(chance.choice([1, 2, 5, 30]))] + [array("MGET", *KEYS)]
            pieces = cut(b"".join(pipeline), chance)
            expected = theirs.exchange(pieces, len(pipeline))
            replies = chance.choice(ours).exchange(pieces, len(pipeline))
            for command, reply, wanted in zip(pipeline, replies, expected):
                assert reply == wanted, f"in pipeline {number}: {command[:500]!r}"


@pytest.fixture(scope="module")
def ports():
    with real_redis() as port, OneProcess() as store:
        store.start(DRIVERS[0])
        yield store.ports[store.with_role("follower")], port


@pytest.mark.parametrize(
    "ending",
    [
        b"QUIT\r\n",
        array("quit", "now"),
        b"*x\r\n",
        b"*\r\n",
        b"*01\r\n",
        b"*99999999999\r\n",
        b"*1\r\n:1\r\n",
        b"*1\r\n$x\r\n",
        b"*1\r\n$-1\r\n",
        b"*1\r\n$99999999999\r\n",
        b'GET "a\r\n',
        b"GET 'a\r\n",
        b'GET "a"b\r\n',
    ],
)
def test_a_connection_ends_as_one_to_redis_does(ports, ending):
    def all_replies(port):
        with Connection(port) as connection:
            connection.send(array("SET", "a", "x") + array("GET", "a") + ending)
            return connection.rest()

    ours, theirs = map(all_replies, ports)
    assert ours == theirs
