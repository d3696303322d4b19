import pytest

from ifdlab.claims import _PAPERS, _claims_of


@pytest.mark.parametrize(
    "claim",
    [
        pytest.param(claim, id=f"{model}: {claim.source}: {claim.statement}")
        for model in _PAPERS
        for claim in _claims_of(model)
    ],
)
def test_claim_is_reproduced_or_differs_as_stated(claim):
    verdict = claim.check()
    assert verdict.status == ("differs" if claim.cause else "reproduced"), verdict
