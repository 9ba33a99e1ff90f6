from ortools.sat.python import cp_model

from ink_planner.core.cpsat import run_cpsat


def test_a_rejected_model_is_logged_with_the_reason(rejected_models):
    model = cp_model.CpModel()
    large = [model.new_int_var(0, 2**60, "") for _ in range(2)]
    model.add(1000 * large[0] + 999 * large[1] >= 5)
    _, status = run_cpsat(model, 5, lambda: False)
    assert status == cp_model.MODEL_INVALID
    assert "overflow" in rejected_models.pop().getMessage()


def test_a_rejected_parameter_is_logged_with_the_reason(rejected_models):
    run_cpsat(cp_model.CpModel(), 5, lambda: False, num_workers=-1)
    assert "num_workers" in rejected_models.pop().getMessage()


def test_running_out_of_time_is_no_fault(rejected_models):
    model = cp_model.CpModel()
    model.add_all_different(model.new_int_var(0, 50, "") for _ in range(50))
    assert run_cpsat(model, 0, lambda: False)[1] == cp_model.UNKNOWN
    assert not rejected_models
