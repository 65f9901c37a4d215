"""Runs cases on a Dask cluster."""

from collections.abc import Iterator

from fesfrc.errors import InputError
from fesfrc.model.model import Model
from fesfrc.studies.workers.case import CaseOutcome, error_outcome, packed_case, run_case


def on_cluster(cases: dict[str, Model], address: str) -> Iterator[tuple[str, CaseOutcome]]:
    try:
        from distributed import Client, as_completed
    except ImportError:
        cure = "install fesfrc with its extra [cluster]"
        raise InputError(f"--scheduler needs Dask: {cure}") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        cure = "start the scheduler, or check its address"
        raise InputError(f"--scheduler: {error}; {cure}") from None
    with client:
        keys = {
            client.submit(run_case, packed_case(model), pure=False): key
            for key, model in cases.items()
        }
        for future in as_completed(keys, loop=client.loop):
            try:
                yield keys[future], future.result()
            except Exception as error:
                yield keys[future], error_outcome(f"the cluster lost it: {error!r}")
