namespace EdgeMonitor.Detection.Forecast;

/// <summary>
/// Stacked LSTM layers and a linear head, which forecast the sample that follows a window of samples.
/// </summary>
internal sealed class LstmNetwork
{
    private readonly LstmLayer[] _layers;
    private readonly Range[] _ranges;
    private readonly Range _head;
    private readonly int _units;

    // For each layer, what dropout multiplied its outputs by.
    private readonly float[][] _masks;
    private readonly float[] _top;
    private readonly float[] _forecast;
    private readonly float[] _errorGradient;
    private readonly float[] _outputGradients;

    public LstmNetwork(int width, int layers, int units, int steps)
    {
        Width = width;
        Steps = steps;
        _units = units;
        _layers =
        [
            .. Enumerable.Range(0, layers).Select(layer => new LstmLayer(layer == 0 ? width : units, units, steps)),
        ];
        var count = 0;
        _ranges = Array.ConvertAll(_layers, layer => count..(count += layer.ParameterCount));
        _head = count..;
        Parameters = new float[count + ((units + 1) * width)];
        _masks = Array.ConvertAll(_layers, _ => new float[steps * units]);
        _top = new float[units];
        _forecast = new float[width];
        _errorGradient = new float[width];
        _outputGradients = new float[steps * units];
    }

    public int Width { get; }

    public int Steps { get; }

    /// <summary>Each layer's in turn, then the head's row for each unit and its bias.</summary>
    public float[] Parameters { get; }

    public void Initialise(Random random)
    {
        foreach (ref var parameter in Parameters.AsSpan())
            parameter = ((2 * random.NextSingle()) - 1) / MathF.Sqrt(_units);
    }

    /// <summary>The result is valid until the next call.</summary>
    public ReadOnlySpan<float> Forecast(ReadOnlySpan<float> window)
    {
        foreach (var mask in _masks)
            mask.AsSpan().Fill(1);
        return Forward(window);
    }

    /// <summary>
    /// Forecasts under dropout, and adds the gradient of the mean squared error to <paramref name="gradient"/>.
    /// </summary>
    public void Accumulate(
        ReadOnlySpan<float> window,
        ReadOnlySpan<float> target,
        Span<float> gradient,
        float dropout,
        Random random
    )
    {
        for (var layer = 0; layer < _layers.Length; layer++)
        {
            var mask = _masks[layer].AsSpan();

            // Of the top layer, only the last output is used.
            if (layer == _layers.Length - 1)
                mask = mask[^_units..];
            foreach (ref var factor in mask)
                factor = random.NextSingle() < dropout ? 0 : 1 / (1 - dropout);
        }

        Forward(window);
        for (var signal = 0; signal < Width; signal++)
            _errorGradient[signal] = 2 * (_forecast[signal] - target[signal]) / Width;
        Array.Clear(_outputGradients);
        Kernels.AddScaled(gradient[^Width..], _errorGradient, 1);
        Kernels.Backpropagate(
            _top,
            Parameters.AsSpan(_head),
            _errorGradient,
            gradient[_head],
            _outputGradients.AsSpan(^_units)
        );
        for (var layer = _layers.Length - 1; layer >= 0; layer--)
        {
            Mask(_outputGradients, _masks[layer], _outputGradients);
            _layers[layer].Backward(Parameters.AsSpan(_ranges[layer]), _outputGradients, gradient[_ranges[layer]]);
            for (var step = 0; layer > 0 && step < Steps; step++)
                _layers[layer].InputGradient(step).CopyTo(_outputGradients.AsSpan(step * _units));
        }
    }

    private static void Mask(ReadOnlySpan<float> values, ReadOnlySpan<float> mask, Span<float> masked)
    {
        for (var index = 0; index < values.Length; index++)
            masked[index] = values[index] * mask[index];
    }

    private float[] Forward(ReadOnlySpan<float> window)
    {
        for (var layer = 0; layer < _layers.Length; layer++)
        {
            for (var step = 0; step < Steps; step++)
            {
                if (layer == 0)
                {
                    window.Slice(step * Width, Width).CopyTo(_layers[0].Input(step));
                }
                else
                {
                    Mask(
                        _layers[layer - 1].Output(step),
                        _masks[layer - 1].AsSpan(step * _units),
                        _layers[layer].Input(step)
                    );
                }
            }

            _layers[layer].Forward(Parameters.AsSpan(_ranges[layer]));
        }

        Mask(_layers[^1].Output(Steps - 1), _masks[^1].AsSpan(^_units), _top);
        Parameters.AsSpan(^Width).CopyTo(_forecast);
        Kernels.MultiplyAdd(_top, Parameters.AsSpan(_head), _forecast);
        return _forecast;
    }
}
